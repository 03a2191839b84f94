openapi: 3.0.3
info: { title: Pet store, version: 1.0.0 }
paths:
  /pets:
    get:
      operationId: listPets
      responses:
        "200":
          description: The pets' names.
          content:
            application/json:
              schema: { type: array, items: { type: string } }
