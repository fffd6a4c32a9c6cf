apiVersion: apps/v1
kind: Deployment
metadata:
  name: calgrid-silo
spec:
  selector:
    matchLabels:
      app: calgrid-silo
  template:
    metadata:
      labels:
        app: calgrid-silo
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: silo
          image: calgrid
          command: [dotnet, /app/silo/CalGrid.Silo.dll]
          args: [--port, "11111", --gateway-port, "30000", --urls, "http://0.0.0.0:8080"]
          envFrom:
            - configMapRef:
                name: calgrid
          env:
            - name: CALGRID_ADDRESS
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
            # One compute thread for each core requested. A CPU limit would throttle the answers to membership probes too.
            - name: CALGRID_GRID__THREADS
              valueFrom:
                resourceFieldRef:
                  resource: requests.cpu
            - name: CALGRID_REDISPASSWORD
              valueFrom:
                secretKeyRef:
                  name: calgrid
                  key: redis-password
          ports:
            - name: silo
              containerPort: 11111
            - name: gateway
              containerPort: 30000
            - name: http
              containerPort: 8080
          resources:
            requests:
              cpu: "4"
              memory: 2Gi
            limits:
              memory: 2Gi
          # After a whole cluster dies, new silos wait for the old members to time out.
          startupProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 5
            failureThreshold: 60
          readinessProbe:
            httpGet:
              path: /readyz
              port: http
            timeoutSeconds: 5
          livenessProbe:
            httpGet:
              path: /healthz
              port: http
            timeoutSeconds: 5
            failureThreshold: 6
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tls
              mountPath: /tls
              readOnly: true
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: tls
          secret:
            secretName: calgrid-tls
            defaultMode: 288
        - name: tmp
          emptyDir: {}
---
apiVersion: v1
kind: Service
metadata:
  name: calgrid-silo
spec:
  # Only for Prometheus to find the pods: silos and clients find each other through Redis.
  clusterIP: None
  selector:
    app: calgrid-silo
  ports:
    - name: http
      port: 8080
      targetPort: http
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: calgrid-silo
spec:
  maxUnavailable: 25%
  selector:
    matchLabels:
      app: calgrid-silo
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: calgrid-silo
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: calgrid-silo
  minReplicas: 3
  maxReplicas: 20
  # A silo with work uses all its cores, so CPU use tells whether a queue is waiting.
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 60
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 300
      policies:
        - type: Percent
          value: 25
          periodSeconds: 60
