# shellcheck shell=bash

# find_java VERSION TOOL: prints the home of a Java of at least VERSION that has bin/TOOL.
# Tries JAVA_HOME, then the PATH, then the folders in QALPHA_JDK_PATH or the usual ones.
find_java() {
  local usual="/usr/lib/jvm:/usr/lib64/jvm:/usr/java:/opt:/opt/java"
  usual+=":/Library/Java/JavaVirtualMachines:/opt/homebrew/opt:/usr/local/opt"
  usual+=":${HOME:-}/Library/Java/JavaVirtualMachines:${HOME:-}/.sdkman/candidates/java:${HOME:-}/.jdks"

  local candidates=("${JAVA_HOME:-}") folders folder on_path home version
  if on_path=$(command -v java); then
    on_path=$(readlink -f "$on_path")
    candidates+=("${on_path%/bin/java}")
  fi
  IFS=: read -ra folders <<<"${QALPHA_JDK_PATH:-$usual}"
  for folder in "${folders[@]}"; do
    candidates+=("$folder"/* "$folder"/*/Contents/Home "$folder"/*/libexec/openjdk.jdk/Contents/Home)
  done

  for home in "${candidates[@]}"; do
    [[ -n $home && -x $home/bin/$2 && -r $home/release ]] || continue
    version=$(sed -n 's/^JAVA_VERSION="\([0-9]*\).*/\1/p' "$home/release")
    if ((${version:-0} >= $1)); then
      echo "$home"
      return
    fi
  done
  return 1
}
