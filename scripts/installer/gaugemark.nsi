; The installer, for one user and with no administrator's rights. packing.py gives the -D settings.
; Silently: gaugemark-VERSION-setup.exe /S [/PATH] [/NODESKTOP] [/D=C:\folder]

Target amd64-unicode
!ifdef COMPRESS
  SetCompressor zlib  ; solid LZMA is smaller, but slow, and unpacks a second copy on drive C
!else
  SetCompress off
!endif
Name "gaugemark ${VERSION}"
OutFile "${SETUP}"
BrandingText "gaugemark ${VERSION}"
RequestExecutionLevel user
ManifestDPIAware true
AllowSkipFiles off

!define KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\gaugemark"
!define MENU "$SMPROGRAMS\gaugemark"
!define LIST "installed-files.txt"
!define WINDOW '"$INSTDIR\python\pythonw.exe" "-m gaugemark review" "$INSTDIR\gaugemark.ico"'
!define FIRST_BUILD 17763  ; Windows 10 1809, which Qt 6 needs
!define REFUSED 2          ; the exit code

InstallDir "$LOCALAPPDATA\Programs\gaugemark"
InstallDirRegKey HKCU "${KEY}" InstallLocation

!include FileFunc.nsh
!include MUI2.nsh
!include Sections.nsh
!include TextFunc.nsh
!include WinVer.nsh

!define MUI_ICON "${TREE}/gaugemark.ico"
!define MUI_UNICON "${TREE}/gaugemark.ico"
!define MUI_COMPONENTSPAGE_NODESC
!define MUI_LANGDLL_ALLLANGUAGES
!define MUI_LANGDLL_ALWAYSSHOW
!define MUI_LANGDLL_WINDOWTITLE "gaugemark"
!define MUI_LANGDLL_INFO "请选择语言。$\nPlease choose a language."
!define MUI_LANGDLL_REGISTRY_ROOT HKCU
!define MUI_LANGDLL_REGISTRY_KEY "${KEY}"
!define MUI_LANGDLL_REGISTRY_VALUENAME Language
!define MUI_WELCOMEPAGE_TEXT "$(Welcome)"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "$(Farewell)"
!define MUI_FINISHPAGE_RUN
!define MUI_FINISHPAGE_RUN_FUNCTION OpenWindow
!define MUI_FINISHPAGE_SHOWREADME "$INSTDIR\docs\$(GuideFile)"
!define MUI_FINISHPAGE_SHOWREADME_TEXT "$(ReadGuide)"

!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_COMPONENTS
!define MUI_PAGE_CUSTOMFUNCTION_LEAVE CheckFolder
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English
!insertmacro MUI_LANGUAGE SimpChinese
!insertmacro MUI_RESERVEFILE_LANGDLL
ReserveFile /plugin System.dll
ReserveFile /plugin nsDialogs.dll

!macro Words name english chinese
  LangString ${name} ${LANG_ENGLISH} "${english}"
  LangString ${name} ${LANG_SIMPCHINESE} "${chinese}"
!macroend
!insertmacro Words Welcome \
  "This installs gaugemark for you alone. It needs no network and no administrator.$\n$\nAn earlier version is replaced. Your jobs, the laboratory's files and your settings stay as they are.$\n$\ngaugemark is free software under the BSD licence, and comes with no warranty. It uses Qt under the LGPL. The Start menu will list every licence." \
  "本程序只为当前用户安装 gaugemark，不需要网络，也不需要管理员权限。$\n$\n旧版本将被替换。您的任务、实验室文件和设置均保持不变。$\n$\ngaugemark 是采用 BSD 许可证的自由软件，不提供任何担保。它依 LGPL 使用 Qt。全部许可证可在“开始”菜单中查看。"
!insertmacro Words Farewell \
  "gaugemark will be removed. Your jobs, the laboratory's files and your settings stay, even those in this folder." \
  "即将卸载 gaugemark。您的任务、实验室文件和设置都会保留，即使它们在此文件夹中。"
!insertmacro Words ProgramPart "gaugemark and its guides" "gaugemark 及其指南"
!insertmacro Words DesktopPart "An icon on the desktop" "桌面图标"
!insertmacro Words PathPart "The gaugemark command (PATH)" "gaugemark 命令（加入 PATH）"
!insertmacro Words GuideFile "guide.en.html" "guide.zh.html"
!insertmacro Words ReadGuide "Read the operator's guide" "阅读操作指南"
!insertmacro Words Removing "Removing the program's files..." "正在删除程序文件……"
!insertmacro Words OldWindows \
  "gaugemark needs 64-bit Windows 10 (version 1809) or later." \
  "gaugemark 需要 64 位 Windows 10（1809 版）或更新的系统。"
!insertmacro Words StillOpen \
  "gaugemark is still open. Close its windows, and try again." \
  "gaugemark 仍在运行。请关闭它的所有窗口后重试。"
!insertmacro Words TooDeep \
  "This folder's path is too long for Windows. Choose one of at most ${MOST_FOLDER_CHARACTERS} characters." \
  "此文件夹的路径过长。请选择不超过 ${MOST_FOLDER_CHARACTERS} 个字符的路径。"
!insertmacro Words Taken \
  "This folder holds another program's files. Choose a new folder." \
  "此文件夹中有其他程序的文件。请选择一个新文件夹。"
!insertmacro Words ReadOnly \
  "You may not write in this folder. Choose another, such as $LOCALAPPDATA\Programs\gaugemark." \
  "您无权写入此文件夹。请另选一个，例如 $LOCALAPPDATA\Programs\gaugemark。"
!insertmacro Words PathFailed \
  "The PATH could not be changed. The command is $INSTDIR\bin\gaugemark.exe." \
  "无法修改 PATH。命令位于 $INSTDIR\bin\gaugemark.exe。"

Var Old  ; the folder of the installation that is being removed

!macro Refuse words
  MessageBox MB_OK|MB_ICONSTOP "${words}" /SD IDOK
  SetErrorLevel ${REFUSED}
  Abort
!macroend

; Leaves the helper's exit code in $0.
!macro ChangePath action folder
  StrCpy $0 1
  ExecWait '"${folder}\python\pythonw.exe" "${folder}\python\user_path.py" ${action} "${folder}\bin"' $0
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
!macroend

; NSIS wants the uninstaller's functions apart, with "un." before their names.
!macro Removal un
  Function ${un}WaitUntilClosed
    ${DoWhile} ${FileExists} "$Old\python\python311.dll"
      ClearErrors
      FileOpen $0 "$Old\python\python311.dll" a  ; fails while a process has loaded it
      ${IfNot} ${Errors}
        FileClose $0
        ${Break}
      ${EndIf}
      ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "$(StillOpen)" /SD IDCANCEL IDCANCEL`
        SetErrorLevel ${REFUSED}
        Abort
      ${EndIf}
    ${Loop}
  FunctionEnd

  ; Only what that installation listed is deleted, and a folder only once it is empty.
  Function ${un}RemoveOld
    ${IfNot} ${FileExists} "$Old\${LIST}"
      Return
    ${EndIf}
    Call ${un}WaitUntilClosed
    DetailPrint "$(Removing)"
    SetDetailsPrint none
    !insertmacro ChangePath remove $Old
    FileOpen $0 "$Old\${LIST}" r
    ${Do}
      FileReadUTF16LE $0 $1
      ${TrimNewLines} $1 $1
      ${IfThen} $1 == "" ${|} ${Break} ${|}
      StrCpy $2 $1 "" -1
      ${If} $2 == "\"
        Delete "$Old\$1__pycache__\*.pyc"
        RMDir "$Old\$1__pycache__"
        RMDir "$Old\$1"
      ${Else}
        Delete "$Old\$1"
      ${EndIf}
    ${Loop}
    FileClose $0
    Delete "$Old\${LIST}"
    Delete "$Old\uninstall.exe"
    RMDir $Old
    SetDetailsPrint both
  FunctionEnd
!macroend
!insertmacro Removal ""
!insertmacro Removal "un."

Function CheckFolder
  StrLen $0 $INSTDIR
  ${If} $0 > ${MOST_FOLDER_CHARACTERS}
    !insertmacro Refuse "$(TooDeep)"
  ${EndIf}
  ${IfNot} ${FileExists} "$INSTDIR\${LIST}"
    ${If} ${FileExists} "$INSTDIR\python\python.exe"
    ${OrIf} ${FileExists} "$INSTDIR\uninstall.exe"
    ${OrIf} ${FileExists} "$INSTDIR\README.html"
    ${OrIf} ${FileExists} "$INSTDIR\LICENSE"
      !insertmacro Refuse "$(Taken)"
    ${EndIf}
  ${EndIf}
  CreateDirectory $INSTDIR
  ClearErrors
  GetTempFileName $0 $INSTDIR
  ${If} ${Errors}
    !insertmacro Refuse "$(ReadOnly)"
  ${EndIf}
  Delete $0
  RMDir $INSTDIR
  SetErrorLevel 0
FunctionEnd

Section "$(ProgramPart)"
  SectionIn RO
  Call CheckFolder  ; a silent installation has seen no page
  StrCpy $Old $INSTDIR
  Call WaitUntilClosed
  ReadRegStr $Old HKCU "${KEY}" InstallLocation
  ${IfThen} $Old != "" ${|} Call RemoveOld ${|}
  StrCpy $Old $INSTDIR
  Call RemoveOld

  ; These come first, so that an installation that is cut off can be repeated or removed.
  SetOutPath $INSTDIR
  File "/oname=${LIST}" "${LISTING}"
  WriteUninstaller "$INSTDIR\uninstall.exe"
  WriteRegStr HKCU "${KEY}" InstallLocation $INSTDIR
  WriteRegStr HKCU "${KEY}" DisplayName gaugemark
  WriteRegStr HKCU "${KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${KEY}" DisplayIcon "$INSTDIR\gaugemark.ico"
  WriteRegStr HKCU "${KEY}" UninstallString '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${KEY}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${KEY}" EstimatedSize ${SIZE_KB}
  WriteRegDWORD HKCU "${KEY}" NoModify 1
  WriteRegDWORD HKCU "${KEY}" NoRepair 1
  WriteRegStr HKCU "${KEY}" DesktopIcon no
  WriteRegStr HKCU "${KEY}" OnPath no
  SetDetailsPrint textonly
  File /r "${TREE}/*"
  SetDetailsPrint both

  SetOutPath $DOCUMENTS  ; where the shortcuts start, so that no job is saved among the program's files
  CreateDirectory "${MENU}"
  CreateShortcut "${MENU}\gaugemark.lnk" ${WINDOW}
  CreateShortcut "${MENU}\gaugemark guide.lnk" "$INSTDIR\docs\guide.en.html"
  CreateShortcut "${MENU}\gaugemark 操作指南.lnk" "$INSTDIR\docs\guide.zh.html"
  CreateShortcut "${MENU}\Licences 许可证.lnk" "$INSTDIR\licences\index.html"
  Delete "$DESKTOP\gaugemark.lnk"
SectionEnd

Section "$(DesktopPart)" DesktopSection
  CreateShortcut "$DESKTOP\gaugemark.lnk" ${WINDOW}
  WriteRegStr HKCU "${KEY}" DesktopIcon yes
SectionEnd

Section /o "$(PathPart)" PathSection
  !insertmacro ChangePath add $INSTDIR
  ${If} $0 == 0
    WriteRegStr HKCU "${KEY}" OnPath yes
  ${Else}
    MessageBox MB_OK|MB_ICONEXCLAMATION "$(PathFailed)" /SD IDOK
  ${EndIf}
SectionEnd

; Whether the command line has this option, or the last installation made this choice.
!macro IfChosen option name choice
  ReadRegStr $0 HKCU "${KEY}" ${name}
  ${GetParameters} $1
  ClearErrors
  ${GetOptions} $1 ${option} $2
  ${IfNot} ${Errors}
  ${OrIf} $0 == ${choice}
!macroend

Function .onInit
  !insertmacro MUI_LANGDLL_DISPLAY
  !insertmacro IfChosen /PATH OnPath yes
    !insertmacro SelectSection ${PathSection}
  ${EndIf}
  !insertmacro IfChosen /NODESKTOP DesktopIcon no
    !insertmacro UnselectSection ${DesktopSection}
  ${EndIf}
  ${IfNot} ${AtLeastWin10}
  ${OrIfNot} ${AtLeastBuild} ${FIRST_BUILD}
    !insertmacro Refuse "$(OldWindows)"
  ${EndIf}
FunctionEnd

Function OpenWindow
  Exec '"$INSTDIR\python\pythonw.exe" -m gaugemark review'
FunctionEnd

Function un.onInit
  ReadRegStr $0 HKCU "${KEY}" Language
  ${IfThen} $0 != "" ${|} StrCpy $LANGUAGE $0 ${|}
FunctionEnd

Section Uninstall
  StrCpy $Old $INSTDIR
  Call un.RemoveOld
  Delete "$DESKTOP\gaugemark.lnk"
  Delete "${MENU}\gaugemark*.lnk"
  Delete "${MENU}\Licences 许可证.lnk"
  RMDir "${MENU}"
  DeleteRegKey HKCU "${KEY}"
SectionEnd
