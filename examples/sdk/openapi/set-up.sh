#!/bin/sh
# Makes a repository with one OpenAPI file in $1/api, with a server of its own and a branch that changes the API.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
git init -q --bare -b main "$1/server/contoso/api.git"
git init -q -b main "$1/api"
cd "$1/api"
git config user.name Example
git config user.email example@example.invalid
git remote add origin ../server/contoso/api.git
cp "$here/engsys-sdk.yml" "$here/petstore.yaml" .
git add . && git commit -qm "Describe the API" && git push -q origin main

git checkout -qb adopt
cat >> petstore.yaml << 'END'
    post:
      operationId: adoptPet
      responses:
        "201": { description: The pet is yours. }
END
git commit -qam "Let pets be adopted"
