; NSIS's recipe for the Windows installer. standalone/nsis.py defines the names in capitals.

; A 32-bit installer serves any Windows, but a Wine with only its 64-bit half cannot run one.
!if /FileExists "${NSISDIR}/Stubs/lzma_solid-amd64-unicode"
  Target amd64-unicode
!else
  Unicode true
!endif
SetCompressor /SOLID lzma
SetCompressorDictSize 48  ; in MB: the two programs are nearly the same 32

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh
!include x64.nsh

!define Window "$INSTDIR\ictoscope-window.exe"
!define Classes "Software\Classes"
!define Kind "Ictoscope.Recording"
!define Entry "Software\Microsoft\Windows\CurrentVersion\Uninstall\Ictoscope"

Name "Ictoscope"
OutFile "${OUT}"
BrandingText "Ictoscope ${VERSION}"
ManifestDPIAware true
; A hospital's users are seldom administrators, so everything goes into the user's own profile.
RequestExecutionLevel user
InstallDir "$LOCALAPPDATA\Programs\Ictoscope"
InstallDirRegKey HKCU "${Entry}" InstallLocation

VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "Ictoscope"
VIAddVersionKey FileDescription "Ictoscope Setup"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright "The Ictoscope contributors"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_LICENSEPAGE_TEXT_TOP "Ictoscope is a review aid, and not a medical device."
!define MUI_LICENSEPAGE_TEXT_BOTTOM "It is installed for you alone, and needs no administrator."
!define MUI_LICENSEPAGE_BUTTON "&Install"
!define MUI_FINISHPAGE_RUN "${Window}"
!define MUI_FINISHPAGE_RUN_PARAMETERS "demo"
!define MUI_FINISHPAGE_RUN_TEXT "Open the synthetic demo"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Your marks, models and settings stay on this computer."
!insertmacro MUI_PAGE_LICENSE "${LICENCE}"
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro ForEachSuffix action
  !insertmacro ${action} .edf
  !insertmacro ${action} .bdf
  !insertmacro ${action} .vhdr
!macroend

; Ictoscope is listed under "Open with", and takes no file type from another viewer.
!macro Offer suffix
  WriteRegStr HKCU "${Classes}\${suffix}\OpenWithProgids" "${Kind}" ""
  ReadRegStr $0 HKCR "${suffix}" ""
  ${If} $0 == ""
    WriteRegStr HKCU "${Classes}\${suffix}" "" "${Kind}"
  ${EndIf}
!macroend

!macro Withdraw suffix
  DeleteRegValue HKCU "${Classes}\${suffix}\OpenWithProgids" "${Kind}"
  DeleteRegKey /ifempty HKCU "${Classes}\${suffix}\OpenWithProgids"
  ReadRegStr $0 HKCU "${Classes}\${suffix}" ""
  ${If} $0 == "${Kind}"
    DeleteRegValue HKCU "${Classes}\${suffix}" ""
  ${EndIf}
  DeleteRegKey /ifempty HKCU "${Classes}\${suffix}"
!macroend

!macro TellExplorer
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"  ; SHCNE_ASSOCCHANGED
!macroend

; A running program cannot be opened for writing. It must not lose its libraries under it.
!macro AwaitEnd program
  ${DoWhile} ${FileExists} "${program}"
    ClearErrors
    FileOpen $0 "${program}" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${IfNot} ${Cmd} `MessageBox MB_RETRYCANCEL "Close Ictoscope first." /SD IDCANCEL IDRETRY`
      Abort "Ictoscope is running, so nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

; Only what an installer put there: the folder may be one that the user chose with /D.
!macro RemoveProgram
  !insertmacro AwaitEnd "${Window}"
  !insertmacro AwaitEnd "$INSTDIR\ictoscope.exe"
  ${If} ${FileExists} "$INSTDIR\uninstall.exe"
  ${AndIf} ${FileExists} "$INSTDIR\_internal\ictoscope_resources"
    RMDir /r "$INSTDIR\_internal"
    RMDir /r "$INSTDIR\licences"
  ${EndIf}
  Delete "${Window}"
  Delete "$INSTDIR\ictoscope.exe"
!macroend

Function .onInit
  ${IfNot} ${RunningX64}
  ${OrIfNot} ${AtLeastBuild} 17763  ; the oldest that Qt supports
    MessageBox MB_ICONSTOP "Ictoscope needs 64-bit Windows 10 (version 1809) or later." /SD IDOK
    Abort
  ${EndIf}
FunctionEnd

Section
  !insertmacro RemoveProgram  ; an older release's libraries must not mix with these
  SetOutPath "$INSTDIR"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  File /r "${FILES}"
  CreateShortcut /NoWorkingDir "$SMPROGRAMS\Ictoscope.lnk" "${Window}"

  WriteRegStr HKCU "${Classes}\${Kind}" "" "EEG recording"
  WriteRegStr HKCU "${Classes}\${Kind}\DefaultIcon" "" "${Window},0"
  WriteRegStr HKCU "${Classes}\${Kind}\shell\open\command" "" '"${Window}" view "%1"'
  !insertmacro ForEachSuffix Offer
  !insertmacro TellExplorer

  WriteRegStr HKCU "${Entry}" DisplayName "Ictoscope"
  WriteRegStr HKCU "${Entry}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${Entry}" DisplayIcon "${Window}"
  WriteRegStr HKCU "${Entry}" Publisher "The Ictoscope contributors"
  WriteRegStr HKCU "${Entry}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${Entry}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${Entry}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${Entry}" EstimatedSize "${SIZE_KIB}"
  WriteRegDWORD HKCU "${Entry}" NoModify 1
  WriteRegDWORD HKCU "${Entry}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro RemoveProgram
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Ictoscope.lnk"
  !insertmacro ForEachSuffix Withdraw
  DeleteRegKey HKCU "${Classes}\${Kind}"
  DeleteRegKey HKCU "${Entry}"
  !insertmacro TellExplorer
SectionEnd
