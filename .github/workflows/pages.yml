# Builds the book and publishes it on GitHub Pages. See book/manual/publishing.md.
name: Publish the book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions: {}

concurrency:
  group: pages

jobs:
  build:
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - run: make book
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      # Colab and Binder read from a repository, not from a website.
      - name: Put the notebooks on the branch gh-pages
        run: |
          touch _build/html/.nojekyll
          export GIT_INDEX_FILE="$RUNNER_TEMP/index"
          git --work-tree=_build/html add --all --force
          site=$(git -c user.name="$GITHUB_ACTOR" -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit-tree "$(git write-tree)" -m "Publish the book at $GITHUB_SHA")
          git push --force origin "$site:refs/heads/gh-pages"

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
