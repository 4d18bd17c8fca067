# yaml-language-server: $schema=./application.schema.json
greeting:
  audience: world
