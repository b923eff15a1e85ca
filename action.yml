name: monosparse
description: Check out just the projects that this job needs, at exactly its commit.
branding:
  icon: git-branch
  color: green

inputs:
  profile:
    description: Profiles to check out, separated by spaces, commas or lines.
  to:
    description: Projects to check out with all that they depend on, separated by spaces, commas or lines.
  affected:
    description: '"true" checks out what the change affects.'
    default: 'false'
  shard:
    description: I/N, for the I-th of N parts of the selection.
  shards:
    description: N, to check out no project and give the matrix of up to N parts of the selection.
  lean:
    description: '"true" passes --lean and "false" --no-lean. Empty leaves that to the profiles and the config.'
    default: ''
  absent-tasks:
    description: What becomes of a later step's task that needs absent projects. One of stop, skip and borrow, the default.
    default: ''
  install:
    description: '"true" installs the packages that the selection needs.'
    default: 'false'
  force:
    description: '"true" discards the edits that an earlier job left, and at the end what this job has not pushed.'
    default: 'false'
  ref:
    description: A branch, tag or commit in place of the job's. HEAD keeps the one that is checked out.
  base:
    description: What to compare with, in place of the job's base.
  token:
    description: The token for the repository.
    default: ${{ github.token }}
  keep-token:
    description: '"true" leaves the token in the clone for later steps.'
    default: 'false'
  cleanup:
    description: '"false" leaves the folder sparse when the job ends.'
    default: 'true'
  package:
    description: A tarball or version of monosparse. The default is this action's own source, which is built first.

outputs:
  projects:
    description: The projects to run tasks for, joined by commas. Empty if there are none.
    value: ${{ steps.checkout.outputs.projects }}
  base:
    description: The commit to compare with.
    value: ${{ steps.checkout.outputs.base }}
  matrix:
    description: With "shards", the JSON for strategy.matrix.
    value: ${{ steps.checkout.outputs.matrix }}

runs:
  using: composite
  steps:
    # A composite action has no post step, so a nested one brings it. "uses" finds a local action only from the workspace,
    # which lies two folders beneath the one that holds RUNNER_TEMP. It comes first, so as to follow a failed checkout too.
    - shell: bash
      env:
        ACTION_PATH: ${{ github.action_path }}
      run: mkdir -p "$RUNNER_TEMP/monosparse-cleanup" && cp "$ACTION_PATH"/action/cleanup/* "$RUNNER_TEMP/monosparse-cleanup"
    - uses: ./../../_temp/monosparse-cleanup
      with:
        token: ${{ inputs.token }}
    - id: checkout
      shell: bash
      # Inputs reach the script as variables, so that none is ever read as code.
      env:
        GITHUB_TOKEN: ${{ inputs.token }}
        INPUT_PROFILE: ${{ inputs.profile }}
        INPUT_TO: ${{ inputs.to }}
        INPUT_AFFECTED: ${{ inputs.affected }}
        INPUT_SHARD: ${{ inputs.shard }}
        INPUT_SHARDS: ${{ inputs.shards }}
        INPUT_LEAN: ${{ inputs.lean }}
        INPUT_ABSENT_TASKS: ${{ inputs.absent-tasks }}
        INPUT_CLEANUP: ${{ inputs.cleanup }}
        INPUT_INSTALL: ${{ inputs.install }}
        INPUT_FORCE: ${{ inputs.force }}
        INPUT_REF: ${{ inputs.ref }}
        INPUT_BASE: ${{ inputs.base }}
        INPUT_KEEP_TOKEN: ${{ inputs.keep-token }}
        INPUT_PACKAGE: ${{ inputs.package }}
        ACTION_PATH: ${{ github.action_path }}
      run: |
        set -f
        stop() {
          printf '::error::The input "%s" is %q. %s\n' "$1" "$2" "$3"
          exit 2
        }
        # Each of these takes an input's name and its text, and sets "value" or "values".
        one() {
          read -rd '' value <<<"$2" || true
          [[ $value =~ ^($3)?$ ]] || stop "$1" "$2" "$4"
        }
        boolean() {
          one "$1" "$2" '.*'
          case $(tr '[:upper:]' '[:lower:]' <<<"$value") in
            true | yes | y | on | 1) value=true ;;
            false | no | n | off | 0) value=false ;;
            '') ;;
            *) stop "$1" "$2" 'Write true or false.' ;;
          esac
        }
        list() {
          one "$1" "$2" '.*'
          local text=$value word
          values=()
          case $text in '' | '[]') return ;; \[*\]) text=${text:1:${#text}-2} ;; esac
          # A comma between braces is part of a pattern.
          for word in $(tr -d "\"'\r" <<<"$text" | sed -E -e :a -e 's/^(([^{,]|\{[^}]*\})*),/\1 /' -e ta); do
            [ "$word" = - ] || values+=("--$1=$word")
          done
          [ "${#values[@]}" != 0 ] || stop "$1" "$2" 'Write names, separated by spaces, commas or lines.'
        }

        list profile "${INPUT_PROFILE-}"
        selection=("${values[@]:---no-profile}")
        list to "${INPUT_TO-}"
        selection+=("${values[@]}")
        boolean affected "${INPUT_AFFECTED-}"
        [ "$value" != true ] || selection+=(--affected)
        one shard "${INPUT_SHARD-}" '[0-9]+/[0-9]+' 'Write I/N, such as 1/3.'
        [ -z "$value" ] || selection+=("--shard=$value")
        one shards "${INPUT_SHARDS-}" '[1-9][0-9]*' 'Write a number, such as 3.'
        shards=$value
        job=(ci)
        one ref "${INPUT_REF-}" '[^[:space:]]+' 'Write one branch, tag or commit.'
        [ -z "$value" ] || job+=("--ref=$value")
        one base "${INPUT_BASE-}" '[^[:space:]]+' 'Write one branch, tag or commit.'
        [ -z "$value" ] || job+=("--base=$value")
        boolean install "${INPUT_INSTALL-}"
        [ "$value" != true ] || job+=(--install)
        boolean force "${INPUT_FORCE-}"
        force=$value
        [ "$force" != true ] || job+=(--force)
        boolean keep-token "${INPUT_KEEP_TOKEN-}"
        [ "$value" != true ] || job+=(--keep-token)
        boolean lean "${INPUT_LEAN-}"
        case $value in true) job+=(--lean) ;; false) job+=(--no-lean) ;; esac
        [ -z "${INPUT_ABSENT_TASKS-}" ] || job+=("--absent-tasks=$INPUT_ABSENT_TASKS")
        boolean cleanup "${INPUT_CLEANUP-}"
        cleanup=$value

        home="$RUNNER_TEMP/monosparse"
        package="$ACTION_PATH"
        mkdir -p "$home/bin"
        if [ -n "$INPUT_PACKAGE" ]; then
          (cd "$home" && GITHUB_TOKEN= npm install --silent --no-audit --prefix . "monosparse@$INPUT_PACKAGE")
          package="$home/node_modules/monosparse"
        elif [ ! -f "$package/dist/plugin/monosparse.js" ]; then
          (cd "$package" && export GITHUB_TOKEN= && npm ci --silent --no-audit --include=dev --ignore-scripts && node scripts/build.js --noCheck)
        fi
        printf '#!/usr/bin/env bash\nexec node %q "$@"\n' "$package/dist/plugin/monosparse.js" >"$home/bin/monosparse"
        chmod +x "$home/bin/monosparse"
        echo "$home/bin" >>"$GITHUB_PATH"
        PATH="$home/bin:$PATH"
        [ "$cleanup" = false ] || printf %s "$package/dist/plugin/monosparse.js" >"$home/cleanup"
        printf %s "$force" >"$home/force"

        if [ -z "$shards" ]; then
          monosparse "${job[@]}" "${selection[@]}"
        else
          monosparse "${job[@]}"
          matrix=$(monosparse plan "${selection[@]}" "--shards=$shards")
          echo "matrix=$matrix" >>"$GITHUB_OUTPUT"
        fi
