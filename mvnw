#!/bin/sh
# Runs the Maven pinned in .mvn/wrapper.properties, fetching it on first use: through an installed
# mvn, so that its mirrors and proxies apply, or else from Apache's release archive.
#
#   MAVEN_USER_HOME    the cache is under this directory (default ~/.m2)
#   MVNW_ARCHIVE_URL   replaces https://archive.apache.org/dist/maven
set -eu

say() { printf 'mvnw: %s\n' "$*" >&2; }
die() { say "$*"; exit 1; }
has() { command -v "$1" >/dev/null 2>&1; }

pins=$(dirname -- "$0")/.mvn/wrapper.properties
[ -r "$pins" ] || die "cannot read $pins"
pin() { sed -n "s/^$1=\([0-9A-Za-z.-]*\).*/\1/p" <"$pins"; }
version=$(pin version)
sha256=$(pin sha256)
if [ -z "$version" ] || [ -z "$sha256" ]; then die "$pins must set version and sha256"; fi

name=apache-maven-$version
archive=$name-bin.tar.gz
# Keyed by checksum, so that a changed pin never runs what an earlier pin let in.
cache=${MAVEN_USER_HOME:-${HOME:?set HOME or MAVEN_USER_HOME}/.m2}/wrapper/statewire/$sha256

fetch_with_mvn() {
  has mvn || return 1
  say "fetching Maven $version through the installed mvn"
  MAVEN_BASEDIR=$PWD mvn -B -q org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy \
    "-Dartifact=org.apache.maven:apache-maven:$version:tar.gz:bin" -DoutputDirectory=. >mvn.log 2>&1 &&
    [ -f "$archive" ] && return
  say "the installed mvn could not fetch it: $(sed -n 1p mvn.log)"
  return 1
}

fetch_from_archive() {
  base=${MVNW_ARCHIVE_URL:-https://archive.apache.org/dist/maven}
  url=${base%/}/maven-${version%%.*}/$version/binaries/$archive
  say "fetching $url"
  if has curl; then
    curl -fsSL --retry 2 --connect-timeout 30 --speed-limit 1 --speed-time 60 -o "$archive" "$url"
  elif has wget; then
    wget -q -t 3 -T 60 -O "$archive" "$url"
  else
    die "fetching Maven needs curl, wget or a working mvn"
  fi || die "could not fetch $url (MVNW_ARCHIVE_URL names another copy of the archive)"
}

install_maven() (
  if has sha256sum; then
    digest() { sha256sum; }
  elif has shasum; then
    digest() { shasum -a 256; }
  else
    die "checking Maven needs sha256sum or shasum"
  fi

  # Beside the cache: outside the project, and on the file system that the result is renamed into.
  mkdir -p -- "$cache"
  CDPATH='' cd -- "$cache"
  work=$(mktemp -d "$PWD/tmp.XXXXXX")
  trap 'cd /; rm -rf "$work"' EXIT
  trap 'exit 1' HUP INT TERM
  cd "$work"

  fetch_with_mvn || fetch_from_archive
  actual=$(digest <"$archive")
  actual=${actual%% *}
  [ "$actual" = "$sha256" ] || die "refusing $archive: its SHA-256 is $actual, expected $sha256"

  tar -xzf "$archive"
  # One rename publishes it whole. The rename fails when a concurrent run got there first.
  mv -f "$name" .. 2>/dev/null || [ -x "../$name/bin/mvn" ] ||
    die "could not install into $cache: delete that directory and run again"
)

[ -x "$cache/$name/bin/mvn" ] || install_maven </dev/null
exec "$cache/$name/bin/mvn" "$@"
