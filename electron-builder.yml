# `npm run dist` builds the application and then runs electron-builder with this file.
appId: org.residua.workbench
productName: Residua
copyright: Copyright (c) The Residua authors
artifactName: residua-${version}-${os}-${arch}.${ext}
directories:
  buildResources: packaging
  output: release
publish: null
extraMetadata:
  desktopName: residua-workbench.desktop # how Linux desktops match the window to its icon

# Nothing is archived: the addon, the examples and the command line's ES modules must all be real files.
asar: false
# The addon uses only Node-API, so the build for Node is also the build for Electron.
npmRebuild: false
electronLanguages: [en-US, en]
files:
  - dist/**
  - "!dist/types/**"
  - build/addon/*.node
  - examples/**
  - packaging/icon.png
  - LICENSE
  - "!node_modules/{cmake-js,node-addon-api,node-api-headers}/**"

# Claimed on every system. Other programs use .dat, .geo and .msh too, so each system below only offers those.
fileAssociations:
  - { ext: field, name: Residua.Field, description: Finite element field, mimeType: application/x-rheolef-field }
  - { ext: branch, name: Residua.Branch, description: Family of fields, mimeType: application/x-rheolef-branch }
  - { ext: amc, name: Residua.Macro, description: ALBERTA macro mesh, mimeType: application/x-alberta-macro }

linux:
  target: [deb, AppImage]
  executableName: residua-workbench
  syncDesktopName: true
  icon: packaging/icon.png
  category: Science;Math
  maintainer: The Residua authors
  synopsis: Workbench for adaptive finite elements
  mimeTypes: [application/x-alberta-parameters, application/x-rheolef-geo, application/x-gmsh-mesh]

# For machines without dpkg-deb. With it, scripts/lib/deb.mjs makes the package and downloads no tools.
deb:
  fpm:
    - packaging/linux/residua=/usr/bin/residua
    - packaging/linux/residua.xml=/usr/share/mime/packages/residua.xml

win:
  target: nsis
  icon: packaging/icon.ico
  extraResources: [{ from: packaging/windows, to: bin, filter: [residua.cmd, path.ps1] }]

nsis:
  oneClick: false
  perMachine: true # file associations need it
  allowToChangeInstallationDirectory: true
  include: packaging/windows/installer.nsh

mac:
  target: dmg
  icon: packaging/icon.icns
  category: public.app-category.education
  extraResources: [{ from: packaging/mac/residua, to: bin/residua }]
  fileAssociations:
    - { ext: [dat, geo, msh], name: Parameter file or mesh, rank: Alternate }
