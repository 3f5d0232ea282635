apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - network-policy.yaml
  - service.yaml
  - volume-claim.yaml
# An overlay merges the feed's settings into this; until then the server runs with updates off.
configMapGenerator:
  - name: statewire
    literals:
      - STATEWIRE_DATA_DIR=/var/lib/statewire
