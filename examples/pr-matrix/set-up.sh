#!/bin/sh
# Makes a small Cargo workspace in a new folder, with a branch that updates a dependency and edits a package.
set -e
mkdir "$1" && cd "$1" && git init -qb main
crate() { mkdir -p "crates/$1" && printf '[package]\nname = "%s"\nversion = "1.0.0"\n%b\n' "$1" "$2" > "crates/$1/Cargo.toml"; }
locked() { printf '[[package]]\nname = "%s"\nversion = "%s"\n%s\n' "$1" "$2" "$3"; }
lockfile() {
  locked cart 1.0.0 'dependencies = ["serde"]'
  for name in mail search web; do locked "$name" 1.0.0; done
  locked serde "$1" 'source = "registry+https://example.com/index"'
}

printf '[workspace]\nmembers = ["crates/*"]\n' > Cargo.toml
crate cart '[dependencies]\nserde = "1"'
crate web '[dependencies]\ncart = { path = "../cart" }'
crate mail ''
crate search ''
lockfile 1.0.1 > Cargo.lock
git add . && git commit -qm "Start"

git checkout -qb update
lockfile 1.0.2 > Cargo.lock
echo '// Sends mail.' > crates/mail/lib.rs
echo '# Shop' > README.md
git add . && git commit -qm "Update serde"
