version: "2"
linters:
  default: standard
  enable: [copyloopvar, depguard, errorlint, exhaustive, gocritic, intrange, misspell, nolintlint, revive, unconvert, unparam, usetesting]
  settings:
    depguard: # The layering that docs/architecture.md describes.
      rules:
        formats-know-no-optics:
          files: ["**/internal/format/**", "!$test"]
          list-mode: lax
          allow: [quasiview/internal/format, quasiview/internal/sys]
          deny: [{pkg: quasiview, desc: file formats know no optics}]
        engines-know-no-files:
          files: ["**/internal/engine/**", "**/internal/linalg/**", "**/gpu/**", "**/shaders/**", "**/lupchipman/**", "!$test"]
          list-mode: lax
          allow: [quasiview/internal/format/ndarray, quasiview/internal/mueller/phantom]
          deny:
            - {pkg: quasiview/internal/format, desc: engines know no files}
            - {pkg: quasiview/internal/mueller, desc: engines know no files}
            - {pkg: quasiview/internal/export, desc: engines know no files}
            - {pkg: quasiview/internal/sys/atomicfile, desc: engines know no files}
        readers-know-no-engines:
          files: ["**/internal/mueller/capture/**", "!$test"]
          deny: [{pkg: quasiview/internal/engine, desc: capture only finds and describes}]
        only-ui-knows-fyne:
          files: ["$all", "!**/ui/**"]
          deny: [{pkg: fyne.io, desc: only ui knows Fyne}]
    errcheck:
      exclude-functions: # Printing to a terminal, and closing what was only read.
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
        - (*os.File).Close
    exhaustive:
      default-signifies-exhaustive: true
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
