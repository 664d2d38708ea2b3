#!/usr/bin/env bash
# Makes a private authority, and a certificate for the coordinator and one for the nodes.
#   scripts/make-certs.sh DIR [DAYS]
# Then: sfplus coordinator --tls DIR/coordinator …  and  sfplus node --tls DIR/node …
# DIR/ca.key can admit new members, and no process needs it: keep it to yourself.
set -euo pipefail

folder=${1:?usage: make-certs.sh DIR [DAYS]}
days=${2:-365}
if [[ -e $folder/ca.key || -e $folder/coordinator || -e $folder/node ]]; then
    echo "error: $folder already holds certificates, and nothing was changed. Give a new folder." >&2
    exit 2
fi

umask 077
mkdir -p "$folder"
new_key() { openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out "$1"; }

new_key "$folder/ca.key"
openssl req -x509 -new -key "$folder/ca.key" -days "$days" -subj "/CN=SfPlus CA $(openssl rand -hex 4)" \
    -addext "keyUsage=critical,keyCertSign" -out "$folder/ca.crt"

for role in coordinator node; do
    mkdir "$folder/$role"
    cp "$folder/ca.crt" "$folder/$role/"
    new_key "$folder/$role/tls.key"
    # Every member both dials and listens, so each certificate serves both ends.
    openssl req -x509 -new -key "$folder/$role/tls.key" -days "$days" -subj "/CN=sfplus-$role" \
        -CA "$folder/ca.crt" -CAkey "$folder/ca.key" \
        -addext "basicConstraints=critical,CA:FALSE" -addext "extendedKeyUsage=serverAuth,clientAuth" -out "$folder/$role/tls.crt"
done
echo "The certificates are in $folder/coordinator and $folder/node."
