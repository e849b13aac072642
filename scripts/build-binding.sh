#!/usr/bin/env bash
# Builds @tensorflow/tfjs-node for Linux against the TensorFlow in the tensorflow-cpu wheel, where the package's own
# download cannot be had. Pipelines that run in FOLDER can then use `backend: tensorflow`.
#   scripts/build-binding.sh FOLDER
set -euo pipefail
mkdir -p "$1"
cd "$1"

"${MBQP_PYTHON:-python3}" -m venv wheel
wheel/bin/pip install --quiet --disable-pip-version-check --no-deps tensorflow-cpu
npm install --prefix . --ignore-scripts --no-audit --no-fund @tensorflow/tfjs-node@4.22

tensorflow="$(echo "$PWD"/wheel/lib/python*/site-packages/tensorflow)"
node_headers="$(node -p 'path.resolve(process.execPath, "../../include/node")')"
cd node_modules/@tensorflow/tfjs-node
binding="$(node -p 'require("@mapbox/node-pre-gyp").find(path.resolve("package.json"))')"
mkdir -p "$(dirname "$binding")"
"${CXX:-g++}" -std=c++17 -O2 -w -shared -fPIC -DNODE_GYP_MODULE_NAME=tfjs_binding \
  -I "$node_headers" -I "$tensorflow/include" binding/*.cc \
  -L "$tensorflow" -l:libtensorflow_cc.so.2 -l:libtensorflow_framework.so.2 -Wl,-rpath,"$tensorflow" -o "$binding"
