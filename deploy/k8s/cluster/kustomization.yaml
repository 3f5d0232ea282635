apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../base
  - redis.yaml
  - disruption-budget.yaml
  - ingress.yaml
  - network-policy.yaml
patches:
  - path: deployment.yaml
  # Redis holds the state.
  - patch: |-
      $patch: delete
      apiVersion: v1
      kind: PersistentVolumeClaim
      metadata:
        name: statewire-data
