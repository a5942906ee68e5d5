@echo off
rem The residua command of the installed application. Electron stands in for Node.
setlocal
set ELECTRON_RUN_AS_NODE=1
"%~dp0..\..\Residua.exe" "%~dp0..\app\dist\cli.cjs" %*
exit /b %errorlevel%
