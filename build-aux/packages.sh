# shellcheck shell=sh
# Sourced by the scripts that set a machine up.

# Installs those of the Debian packages named that are missing. On another system it lists them,
# and leaves it to configure to say what is really lacking.
need_packages() {
    if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
        echo "This is not Debian. Freshet needs what these Debian packages hold: $*" >&2
        return 0
    fi
    missing=
    for package; do
        dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' ||
            missing="$missing $package"
    done
    [ -n "$missing" ] || return 0
    as_root=
    if [ "$(id -u)" != 0 ]; then
        as_root=sudo
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo. As root, run: apt-get install$missing" >&2
            return 1
        fi
    fi
    echo "Installing$missing" >&2
    $as_root apt-get update -qq >&2 || echo "Going on with the package lists at hand." >&2
    # shellcheck disable=SC2086 # the list is to be split
    $as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends $missing >&2
}
