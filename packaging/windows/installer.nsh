; Puts `residua` on the PATH, and lists Residua under "Open with" for the extensions that it does not claim.
!include WinMessages.nsh

!macro changePath OPTION
  nsExec::Exec 'powershell -NoProfile -ExecutionPolicy Bypass -File "$INSTDIR\resources\bin\path.ps1" ${OPTION}'
  Pop $0
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=5000
!macroend

!macro customInstall
  !insertmacro changePath ""
  WriteRegStr SHCTX "Software\Classes\Residua.Input\shell\open\command" "" '"$INSTDIR\Residua.exe" "%1"'
  WriteRegStr SHCTX "Software\Classes\.dat\OpenWithProgids" "Residua.Input" ""
  WriteRegStr SHCTX "Software\Classes\.geo\OpenWithProgids" "Residua.Input" ""
  WriteRegStr SHCTX "Software\Classes\.msh\OpenWithProgids" "Residua.Input" ""
!macroend

!macro customUnInstall
  !insertmacro changePath "-Remove"
  DeleteRegKey SHCTX "Software\Classes\Residua.Input"
  DeleteRegValue SHCTX "Software\Classes\.dat\OpenWithProgids" "Residua.Input"
  DeleteRegValue SHCTX "Software\Classes\.geo\OpenWithProgids" "Residua.Input"
  DeleteRegValue SHCTX "Software\Classes\.msh\OpenWithProgids" "Residua.Input"
!macroend
