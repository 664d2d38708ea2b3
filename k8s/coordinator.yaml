apiVersion: batch/v1
kind: Job
metadata:
  name: sfplus-coordinator
spec:
  backoffLimit: 6
  podFailurePolicy:
    rules:
      # Bad input stays bad, and a preempted pod is nobody's fault.
      - action: FailJob
        onExitCodes: { containerName: coordinator, operator: In, values: [2] }
      - action: Ignore
        onPodConditions:
          - { type: DisruptionTarget, status: "True" }
  template:
    metadata:
      labels:
        app.kubernetes.io/name: sfplus
        app.kubernetes.io/component: coordinator
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: coordinator
          image: sfplus
          command: [/app/sfplus]
          # The study goes here. With --resume, a new pod carries on from the volume.
          args:
            - coordinator
            - --series=200000
            - --out=/data/run
            - --resume
            - --listen=0.0.0.0:7700
            - --advertise=sfplus-coordinator:7700
            - --tls=/tls
          ports:
            - { name: cluster, containerPort: 7700 }
          resources:
            requests: { cpu: "1", memory: 1Gi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: results, mountPath: /data }
            - { name: tls, mountPath: /tls, readOnly: true }
            - { name: scratch, mountPath: /tmp }
      volumes:
        - name: results
          persistentVolumeClaim: { claimName: sfplus-results }
        - name: tls
          secret: { secretName: sfplus-coordinator-tls }
        - name: scratch
          emptyDir: {}
