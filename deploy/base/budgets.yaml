# A drain takes one pod of each kind at a time. It is never blocked outright, even where there is only one.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: nats
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: nats}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: redis
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: redis}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: gateway
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: gateway}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: risk
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: risk}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: matching
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: matching}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: funding
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: funding}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: settlement
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: settlement}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: marketdata
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: marketdata}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: surveillance
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: surveillance}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: archive
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: archive}
