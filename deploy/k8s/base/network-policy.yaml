# Label the namespaces of callers calgrid-client=true, and that of Prometheus calgrid-monitoring=true.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: redis
spec:
  podSelector:
    matchLabels:
      app: redis
  policyTypes: [Ingress]
  ingress:
    - ports:
        - port: 6379
      from:
        - podSelector:
            matchLabels:
              app: calgrid-silo
        - podSelector:
            matchLabels:
              app: calgrid-serve
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: calgrid-silo
spec:
  podSelector:
    matchLabels:
      app: calgrid-silo
  policyTypes: [Ingress]
  ingress:
    - ports:
        - port: 11111
      from:
        - podSelector:
            matchLabels:
              app: calgrid-silo
    - ports:
        - port: 30000
      from:
        - podSelector:
            matchLabels:
              app: calgrid-serve
    - ports:
        - port: 8080
      from:
        - namespaceSelector:
            matchLabels:
              calgrid-monitoring: "true"
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: calgrid-serve
spec:
  podSelector:
    matchLabels:
      app: calgrid-serve
  policyTypes: [Ingress]
  ingress:
    - ports:
        - port: 8080
      from:
        - namespaceSelector:
            matchLabels:
              calgrid-client: "true"
        - namespaceSelector:
            matchLabels:
              calgrid-monitoring: "true"
