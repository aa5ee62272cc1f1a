# `npm run package` uses this; docs/installation.md says which targets have been tried.
appId: app.unlab.desktop
productName: Unlab Desktop
artifactName: unlab-desktop-${version}-${os}-${arch}.${ext}
directories:
  output: release
  buildResources: build
files:
  - dist
  - '!dist/.tsbuildinfo'
  - '!dist/*.bytecode'
  - build/window-icon.png
  - docs
  - examples
  - interpreter/languages/unlab/std
  - CONTRIBUTING.md
  - LICENSE
  - README.md
  # The app uses Chromium's WebGPU. This package serves the command line, and is 130 MB.
  - '!node_modules/webgpu'
# Worker threads, native modules and the scripts that users open all need real files.
asar: false
# The native modules come prebuilt for Node-API, which Electron shares with Node.
npmRebuild: false
publish: null
icon: build/icon.png
fileAssociations:
  - ext: un
    name: Unlab script
    description: Unlab script
    mimeType: text/x-unlab
    role: Editor
extraMetadata:
  desktopName: unlab-desktop.desktop
linux:
  # scripts/deb.ts adds the .deb. An AppImage could give neither the commands nor the sandbox's helper.
  target: tar.gz
  executableName: unlab-desktop
mac:
  # The pkg also puts the commands on the PATH, through build/pkg-scripts.
  target: [dmg, pkg]
  # Signed ad hoc. Apple silicon calls an app without any signature damaged.
  identity: '-'
  category: public.app-category.developer-tools
pkg:
  # Its script expects the app in /Applications.
  isRelocatable: false
  allowAnywhere: false
  allowCurrentUserHome: false
win:
  target: nsis
nsis:
  include: build/installer.nsh
  oneClick: false
  # NSIS registers file associations only in an installation for all users.
  perMachine: true
  allowToChangeInstallationDirectory: true
