; Inno Setup's recipe. installer/build.py runs it, and defines Version, Dist and Icons.

[Setup]
AppId=Ictoscope
AppName=Ictoscope
AppVersion={#Version}
AppPublisher=The Ictoscope contributors
DefaultDirName={autopf}\Ictoscope
DisableProgramGroupPage=yes
; A hospital's users are seldom administrators.
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
ChangesAssociations=yes
LicenseFile={#Dist}\ictoscope\licences\LICENSE.txt
SetupIconFile={#Icons}\ictoscope.ico
UninstallDisplayIcon={app}\ictoscope-window.exe
OutputDir={#Dist}
OutputBaseFilename=ictoscope-{#Version}-setup
SolidCompression=yes
WizardStyle=modern

[InstallDelete]
; An older release's libraries must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#Dist}\ictoscope\*"; DestDir: "{app}"; Flags: ignoreversion recursesubdirs

[Icons]
Name: "{autoprograms}\Ictoscope"; Filename: "{app}\ictoscope-window.exe"

[Registry]
; It is offered under "Open with", and takes no file type from another viewer.
Root: HKA; Subkey: "Software\Classes\.edf\OpenWithProgids"; ValueType: string; ValueName: "Ictoscope.Recording"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.bdf\OpenWithProgids"; ValueType: string; ValueName: "Ictoscope.Recording"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\.vhdr\OpenWithProgids"; ValueType: string; ValueName: "Ictoscope.Recording"; ValueData: ""; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\Ictoscope.Recording"; ValueType: string; ValueData: "EEG recording"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\Ictoscope.Recording\DefaultIcon"; ValueType: string; ValueData: "{app}\ictoscope-window.exe,0"
Root: HKA; Subkey: "Software\Classes\Ictoscope.Recording\shell\open\command"; ValueType: string; ValueData: """{app}\ictoscope-window.exe"" view ""%1"""

[Run]
Filename: "{app}\ictoscope-window.exe"; Parameters: "demo"; Description: "Open the demo"; Flags: nowait postinstall skipifsilent
