# The quick part of .ci/run. The hooks use the tools in .venv, so they agree with it.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types: [python]
      - id: mypy
        name: mypy
        entry: .venv/bin/mypy --strict ptgl
        language: system
        files: ^ptgl/.*\.py$
        pass_filenames: false
      - id: layers
        name: import-linter
        entry: .venv/bin/lint-imports
        language: system
        files: ^(ptgl/.*\.py|pyproject\.toml)$
        pass_filenames: false
      - id: ptgl-fmt
        name: ptgl fmt
        entry: .venv/bin/ptgl fmt
        language: system
        files: ^(examples|ptgl)/.*\.ptg$
