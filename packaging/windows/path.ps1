# Adds this folder to the machine's PATH, or removes it. NSIS would cut a long PATH short, so the installer calls this.
param([switch]$Remove)
$key = 'HKLM:\SYSTEM\CurrentControlSet\Control\Session Manager\Environment'
$ErrorActionPreference = 'Stop'
$path = (Get-Item $key).GetValue('Path', '', 'DoNotExpandEnvironmentNames')
$folders = @($path -split ';' | Where-Object { $_ -and $_ -ne $PSScriptRoot })
if (-not $Remove) { $folders += $PSScriptRoot }
Set-ItemProperty $key -Name Path -Value ($folders -join ';') -Type ExpandString
