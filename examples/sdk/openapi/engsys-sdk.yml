sdks:
  typescript:
    spec: petstore.yaml
    output: client
    generate: npx --yes openapi-typescript@7.13.0 {spec} -o {output}/api.d.ts
