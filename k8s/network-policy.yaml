# Members talk to each other and to DNS, and to nothing else. Add a rule for a telemetry collector if you use one.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: sfplus
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: sfplus }
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: sfplus }
      ports:
        - { protocol: TCP, port: 7700 }
        - { protocol: TCP, port: 7701 }
  egress:
    - to:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: sfplus }
      ports:
        - { protocol: TCP, port: 7700 }
        - { protocol: TCP, port: 7701 }
    - ports:
        - { protocol: UDP, port: 53 }
        - { protocol: TCP, port: 53 }
