# Bash functions with which run and run-arm64 prepare their guests, in the folder $cache.

# require_packages NAME...: installs Debian packages, unless all of them are there.
require_packages() {
  (($(dpkg-query -Wf '${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed) == $#)) && return
  [[ $EUID == 0 ]] || { echo "rig: it must be run as root, to install Debian packages" >&2 && exit 1; }
  logged apt-get update
  DEBIAN_FRONTEND=noninteractive logged apt-get -o DPkg::Lock::Timeout=600 install -y --no-install-recommends "$@"
}

# prepare FOLDER COMMAND...: makes a folder by running the command in it, unless it is there.
prepare() {
  [[ -d $1 ]] || logged fill "$@"
}

fill() {
  [[ ! -d $1 ]] || return 0
  rm -rf "$1.partial"
  mkdir "$1.partial"
  cd "$1.partial"
  "${@:2}"
  mv "$1.partial" "$1"
}

# logged COMMAND...: runs it quietly, and after any that another run has begun.
logged() {
  mkdir -p "$cache"
  trap 'echo "rig: preparing failed:" >&2; tail -n 20 "$cache/prepare.log" >&2' EXIT
  (flock 9; "$@") 9>"$cache/lock" >>"$cache/prepare.log" 2>&1
  trap - EXIT
}

# unpack_from_debian13 ARCHITECTURE PACKAGE...: unpacks packages here, and installs nothing.
# A kernel's metapackage stands for the kernel that it depends on.
unpack_from_debian13() {
  local mirror apt name
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
  mkdir -p apt/lists/partial
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror trixie main" >apt/sources.list
  apt=(-o "Dir::Etc::sourcelist=$PWD/apt/sources.list" -o Dir::Etc::sourceparts=- -o Dir::State::status=/dev/null
    -o "Dir::State::lists=$PWD/apt/lists" -o "Dir::Cache=$PWD/apt" -o "APT::Architecture=$1" -o "APT::Architectures=$1")
  apt-get "${apt[@]}" update
  for name in "${@:2}"; do
    [[ $name != linux-image-* ]] || name=$(apt-cache "${apt[@]}" depends "$name" | awk '/Depends: linux-image/ { print $2 }')
    (cd apt && apt-get "${apt[@]}" download "$name")
    dpkg-deb -x apt/"$name"_*.deb .
  done
  rm -r apt
}
