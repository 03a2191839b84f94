options:
  "@typespec/http-client-js":
    package-name: "@contoso/widgets"
