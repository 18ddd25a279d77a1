apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [coordinator.yaml, workers.yaml]
images:
  - {name: nqueens, newName: registry.example/nqueens}  # Where you pushed it.
