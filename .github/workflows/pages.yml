# Publishes the playground to GitHub Pages, with the manual under manual/.
# In the repository's settings, Pages must have "GitHub Actions" as its source.
name: pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
          cache-dependency-path: playground/package-lock.json
      - name: Install Rust and mdBook
        run: |
          rustup toolchain install stable --profile minimal --target wasm32-unknown-unknown
          rustup default stable
          cargo install mdbook --version 0.5.2 --locked
      - name: Build the playground
        working-directory: playground
        run: npm ci && npm run build
      - name: Build the manual
        run: mdbook build --dest-dir playground/dist/manual
      - name: Add the examples, which the manual links to
        run: cp -R examples playground/dist/
      - uses: actions/upload-pages-artifact@v3
        with:
          path: playground/dist

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v4
