# A cluster that fits a laptop: small pods, and at most two silos.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: calgrid-dev
resources:
  - ../../base
images:
  - name: calgrid
    newTag: dev
replicas:
  - name: calgrid-serve
    count: 1
patches:
  - target:
      kind: HorizontalPodAutoscaler
    patch: |-
      - { op: replace, path: /spec/minReplicas, value: 1 }
      - { op: replace, path: /spec/maxReplicas, value: 2 }
  - target:
      kind: Deployment|StatefulSet
    patch: |-
      - op: replace
        path: /spec/template/spec/containers/0/resources
        value: { requests: { cpu: 500m, memory: 512Mi }, limits: { memory: 1Gi } }
