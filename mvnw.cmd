@echo off
rem Runs the Maven pinned in .mvn\wrapper.properties, as mvnw does. It has NOT been tried on Windows.
rem It needs curl, tar and certutil, which come with Windows 10 and later.
rem
rem   MAVEN_USER_HOME    the cache is under this directory (default %USERPROFILE%\.m2)
rem   MVNW_ARCHIVE_URL   replaces https://archive.apache.org/dist/maven
setlocal

set "pin_version="
set "pin_sha256="
for /f "usebackq eol=# tokens=1,2 delims== " %%a in ("%~dp0.mvn\wrapper.properties") do set "pin_%%a=%%b"
if not defined pin_version goto no_pins
if not defined pin_sha256 goto no_pins

if not defined MAVEN_USER_HOME set "MAVEN_USER_HOME=%USERPROFILE%\.m2"
if not defined MVNW_ARCHIVE_URL set "MVNW_ARCHIVE_URL=https://archive.apache.org/dist/maven"
set "name=apache-maven-%pin_version%"
rem Keyed by checksum, so that a changed pin never runs what an earlier pin let in.
set "cache=%MAVEN_USER_HOME%\wrapper\statewire\%pin_sha256%"
if exist "%cache%\%name%\bin\mvn.cmd" goto run

set "work=%cache%\tmp.%RANDOM%%RANDOM%"
set "url=%MVNW_ARCHIVE_URL%/maven-%pin_version:~0,1%/%pin_version%/binaries/%name%-bin.tar.gz"
mkdir "%work%" || exit /b 1
echo mvnw: fetching "%url%" 1>&2
set "problem=could not fetch it; MVNW_ARCHIVE_URL names another copy of the archive"
"%SystemRoot%\System32\curl.exe" -fsSL --retry 2 --connect-timeout 30 -o "%work%\maven.tar.gz" "%url%" || goto failed
set "problem=refusing the archive: its SHA-256 is not %pin_sha256%"
certutil -hashfile "%work%\maven.tar.gz" SHA256 | findstr /i /x /c:"%pin_sha256%" >nul || goto failed
set "problem=could not unpack it into the cache"
"%SystemRoot%\System32\tar.exe" -xzf "%work%\maven.tar.gz" -C "%work%" || goto failed
rem One rename publishes it whole. The rename fails when a concurrent run got there first.
if not exist "%cache%\%name%" move "%work%\%name%" "%cache%\%name%" >nul 2>&1
if not exist "%cache%\%name%\bin\mvn.cmd" goto failed
rmdir /s /q "%work%"

:run
rem With no "call", so that the arguments are not expanded twice, and Maven's exit code is this file's.
"%cache%\%name%\bin\mvn.cmd" %*

:failed
echo mvnw: %problem% 1>&2
rmdir /s /q "%work%"
exit /b 1

:no_pins
echo mvnw: .mvn\wrapper.properties must set version and sha256 1>&2
exit /b 1
