# scripts/make-certs.sh k8s/certs, set the image below, and: kubectl apply -k k8s
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - volume.yaml
  - service.yaml
  - coordinator.yaml
  - nodes.yaml
  - network-policy.yaml
images:
  - name: sfplus
    newName: sfplus
    newTag: 0.1.0
generatorOptions:
  disableNameSuffixHash: true
secretGenerator:
  - name: sfplus-coordinator-tls
    type: kubernetes.io/tls
    files:
      - certs/coordinator/ca.crt
      - certs/coordinator/tls.crt
      - certs/coordinator/tls.key
  - name: sfplus-node-tls
    type: kubernetes.io/tls
    files:
      - certs/node/ca.crt
      - certs/node/tls.crt
      - certs/node/tls.key
