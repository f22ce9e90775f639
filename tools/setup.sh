# What tools/run, tools/check and .ci/run share: installing packages, and building.
# The caller sets $root to the checkout. Nothing here writes to standard output or reads input.

say() {
  echo "${0##*/}: $*" >&2
}

# usage: packages_for GROUP...
packages_for() {
  local group package
  while read -r group package _; do
    if [[ -n $package && " $* " == *" $group "* ]]; then
      echo "$package"
    fi
  done <"$root/tools/packages.txt"
}

is_debian_12() {
  grep -qsx 'ID=debian' /etc/os-release && grep -qsx 'VERSION_ID="12"' /etc/os-release
}

# usage: missing_packages GROUP...
missing_packages() {
  local wanted package installed
  mapfile -t wanted < <(packages_for "$@")
  installed=$(dpkg-query --show --showformat='${Package} ${db:Status-Status}\n' "${wanted[@]}" \
    2>/dev/null) || true
  for package in "${wanted[@]}"; do
    [[ $'\n'$installed == *$'\n'"$package installed"* ]] || echo "$package"
  done
}

# usage: install_packages GROUP...
# Installs on Debian 12 alone, since other systems may name their packages differently.
install_packages() {
  is_debian_12 || return 0
  local missing apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
  missing=$(missing_packages "$@" | xargs)
  [[ -n $missing ]] || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      say "packages are missing, and there is no sudo. As root, run: apt-get install $missing"
      return 1
    fi
    apt=(sudo "${apt[@]}")
  fi
  say "installing $missing"
  # One unreachable source fails the update, though the others may have all that is needed.
  "${apt[@]}" update </dev/null >&2 || true
  "${apt[@]}" install --yes --no-install-recommends $missing </dev/null >&2
}

# usage: explain_needs GROUP...
explain_needs() {
  is_debian_12 ||
    say "install your system's equivalents of these Debian packages: $(packages_for "$@" | xargs)"
}

is_configured() {
  [[ -f $root/build/build.ninja ]] &&
    grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$root/build/CMakeCache.txt"
}

# usage: configure [CMAKE-OPTION...]
# Starts afresh if an earlier attempt failed, or if the checkout has moved since.
configure() {
  local log
  is_configured || set -- --fresh "$@"
  if ! log=$(cd "$root" && cmake --preset release "$@" </dev/null 2>&1); then
    echo "$log" >&2
    return 1
  fi
}

# usage: build TARGET
# Silent if the target is up to date.
build() {
  cmake --build "$root/build" --target "$1" </dev/null 2>&1 |
    sed -u -e '/Re-checking globbed directories/d' -e '/GLOB mismatch/d' \
      -e '/^ninja: no work to do/d' >&2
}

# usage: exclusively COMMAND...
# Lets one script at a time set up the checkout, as `tools/run ... | tools/run -` needs.
exclusively() {
  {
    if command -v flock >/dev/null; then
      flock 9
    fi
    "$@"
  } 9<"$root/tools/packages.txt"
}
