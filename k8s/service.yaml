apiVersion: v1
kind: Service
metadata:
  name: sfplus-coordinator
spec:
  selector:
    app.kubernetes.io/name: sfplus
    app.kubernetes.io/component: coordinator
  ports:
    - name: cluster
      port: 7700
      protocol: TCP
