apiVersion: apps/v1
kind: Deployment
metadata:
  name: calgrid-serve
spec:
  replicas: 2
  selector:
    matchLabels:
      app: calgrid-serve
  template:
    metadata:
      labels:
        app: calgrid-serve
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
        - name: serve
          image: calgrid
          command: [dotnet, /app/tool/calgrid.dll]
          args: [serve, --urls, "http://0.0.0.0:8080"]
          envFrom:
            - configMapRef:
                name: calgrid
          env:
            - name: CALGRID_REDISPASSWORD
              valueFrom:
                secretKeyRef:
                  name: calgrid
                  key: redis-password
            - name: CALGRID_API__READKEYS
              valueFrom:
                secretKeyRef:
                  name: calgrid
                  key: api-read-keys
            - name: CALGRID_API__WRITEKEYS
              valueFrom:
                secretKeyRef:
                  name: calgrid
                  key: api-write-keys
          ports:
            - name: http
              containerPort: 8080
          resources:
            requests:
              cpu: "1"
              memory: 2Gi
            limits:
              memory: 2Gi
          startupProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 5
            failureThreshold: 24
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
  name: calgrid-serve
spec:
  selector:
    app: calgrid-serve
  ports:
    - name: http
      port: 80
      targetPort: http
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: calgrid-serve
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app: calgrid-serve
