#!/bin/sh
# Makes two git repositories in a new folder: the SDK's, and the spec's with a change on the branch "paint".
set -e
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p "$1/remotes/contoso" && cd "$1"
cp -R "$here/spec" spec && cp -R "$here/sdk" remotes/contoso/widgets-sdk.git
for folder in spec remotes/contoso/widgets-sdk.git; do
  (cd "$folder" && git init -qb main && git add . && git commit -qm "Start")
done
cd spec && git checkout -qb paint
echo paint >> specification/widgets/operations.txt
git commit -qam "Paint widgets"
