name: monosparse
description: Check out just the projects that this job needs, at exactly its commit.
branding:
  icon: git-branch
  color: green

inputs:
  profile:
    description: Profiles to check out, separated by spaces or lines.
  to:
    description: Projects to check out with all that they depend on, separated by spaces or lines.
  affected:
    description: '"true" checks out what the change affects.'
    default: 'false'
  shard:
    description: I/N, for the I-th of N parts of the selection.
  shards:
    description: N, to check out no project and give the matrix of up to N parts of the selection.
  install:
    description: '"true" installs the packages that the selection needs.'
    default: 'false'
  force:
    description: '"true" discards the edits that an earlier job left.'
    default: 'false'
  ref:
    description: A branch, tag or commit in place of the job's.
  base:
    description: What to compare with, in place of the job's base.
  token:
    description: The token for the repository.
    default: ${{ github.token }}
  keep-token:
    description: '"true" leaves the token in the clone for later steps.'
    default: 'false'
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
        INPUT_INSTALL: ${{ inputs.install }}
        INPUT_FORCE: ${{ inputs.force }}
        INPUT_REF: ${{ inputs.ref }}
        INPUT_BASE: ${{ inputs.base }}
        INPUT_KEEP_TOKEN: ${{ inputs.keep-token }}
        INPUT_PACKAGE: ${{ inputs.package }}
        ACTION_PATH: ${{ github.action_path }}
      run: |
        set -f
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

        selection=(--no-profile)
        for name in $INPUT_PROFILE; do selection+=("--profile=$name"); done
        [ "${#selection[@]}" = 1 ] || unset 'selection[0]'
        for name in $INPUT_TO; do selection+=("--to=$name"); done
        [ "$INPUT_AFFECTED" != true ] || selection+=(--affected)
        [ -z "$INPUT_SHARD" ] || selection+=("--shard=$INPUT_SHARD")
        job=(ci)
        [ -z "$INPUT_REF" ] || job+=("--ref=$INPUT_REF")
        [ -z "$INPUT_BASE" ] || job+=("--base=$INPUT_BASE")
        [ "$INPUT_INSTALL" != true ] || job+=(--install)
        [ "$INPUT_FORCE" != true ] || job+=(--force)
        [ "$INPUT_KEEP_TOKEN" != true ] || job+=(--keep-token)

        if [ -z "$INPUT_SHARDS" ]; then
          monosparse "${job[@]}" "${selection[@]}"
        else
          monosparse "${job[@]}"
          matrix=$(monosparse plan "${selection[@]}" "--shards=$INPUT_SHARDS")
          echo "matrix=$matrix" >>"$GITHUB_OUTPUT"
        fi
