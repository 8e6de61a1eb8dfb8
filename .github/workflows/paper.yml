name: Rebuild the paper
on:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:
    inputs:
      replicates: {description: Replicates for each cell, default: "500"}
permissions:
  contents: read
jobs:
  figures:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      REPLICATES: ${{ inputs.replicates || '500' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11"}
      - run: make figures
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: simulations
          path: results/simulations/*.*
  case-study:
    runs-on: ubuntu-latest
    timeout-minutes: 180
    env:
      HAS_TOKEN: ${{ secrets.OPENGWAS_JWT != '' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with: {python-version: "3.11"}
      - if: env.HAS_TOKEN == 'true'
        run: make case-study
        env:
          OPENGWAS_JWT: ${{ secrets.OPENGWAS_JWT }}
      - if: env.HAS_TOKEN == 'true'
        uses: actions/upload-artifact@v4
        with:
          name: ldl
          path: |
            results/ldl
            !results/ldl/work
