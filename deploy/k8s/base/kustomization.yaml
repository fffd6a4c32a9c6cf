# Expects two secrets, which are never in this repository; docs/cluster.md shows how to make them.
#   calgrid-tls: tls.crt, tls.key, ca.crt
#   calgrid: redis-password, api-read-keys, api-write-keys
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - redis.yaml
  - silo.yaml
  - serve.yaml
  - network-policy.yaml
configMapGenerator:
  - name: calgrid
    literals:
      - CALGRID_REDIS=redis:6379
      - CALGRID_TLS__CERTIFICATE=/tls/tls.crt
      - CALGRID_TLS__KEY=/tls/tls.key
      - CALGRID_TLS__AUTHORITY=/tls/ca.crt
      - CALGRID_RETENTION__JOBS=30d
      - CALGRID_LOGGING__CONSOLE__FORMATTERNAME=json
images:
  - name: calgrid
    newTag: 0.1.0
