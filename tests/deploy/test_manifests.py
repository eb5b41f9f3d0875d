"""What each overlay renders to."""

import base64
import copy
from itertools import combinations, permutations

import kubernetes_validate
import pytest
from cryptography import x509

from deploy.cluster import names_of, pods_of
from deploy.manifests import (
    BUCKET_LOGIN,
    NAME,
    ROOT,
    STATEFUL,
    by_name,
    copy_of_manifests,
    make_secrets,
    needs_kubectl,
    prepared,
    render,
    selects,
    workloads,
)
from kaisho_rulebook.loading import from_json, load
from kaisho_runtime.live.host import STOP_TIMEOUT_S

pytestmark = needs_kubectl

OLDEST_KUBERNETES = "1.31"
OVERLAYS = sorted(path.name for path in (ROOT / "deploy/overlays").iterdir())
ARROWS = {
    *((name, "gateway", 50051) for name in ("console", "toolbox")),
    *(("gateway", name, 7000) for name in STATEFUL),
    *((name, "archive", 7000) for name in (*STATEFUL, "gateway")),
    *((name, "nats", 4222) for name in (*STATEFUL, "archive", "gateway", "console", "toolbox")),
    *((name, "redis", 6379) for name in (*STATEFUL, "archive") if name != "matching"),
    ("nats", "nats", 6222),
    ("monitor", "nats", 8222),
    ("monitor", "redis", 6379),
}


@pytest.fixture(scope="module")
def rendered(tmp_path_factory):
    overlays = {name: prepared(tmp_path_factory.mktemp(name), name) for name in OVERLAYS}
    return {name: render(path) for name, path in (overlays | {"tilt": overlays["dev"].parents[2] / "tilt"}).items()}


@pytest.fixture(params=OVERLAYS)
def objects(request, rendered):
    return rendered[request.param]


def admits(objects, labels, direction, peer, port, namespace=None):
    """Whether a pod's policies let it exchange with a peer, which is in another namespace if its labels are given."""
    policies = [
        policy["spec"]
        for policy in by_name(objects, "NetworkPolicy").values()
        if direction.title() in policy["spec"]["policyTypes"] and selects(policy["spec"]["podSelector"], labels)
    ]

    def is_peer(choice):
        kind, offered = ("podSelector", peer) if namespace is None else ("namespaceSelector", namespace)
        assert len(choice) == 1
        return kind in choice and selects(choice[kind], offered)

    side = {"ingress": "from", "egress": "to"}[direction]
    return not policies or any(
        port in [each["port"] for each in rule["ports"]] and (side not in rule or any(map(is_peer, rule[side])))
        for policy in policies
        for rule in policy.get(direction, [])
    )


@pytest.mark.parametrize("name", [*OVERLAYS, "tilt"])
def test_every_object_meets_the_strict_schema(rendered, name):
    assert len(rendered[name]) > 30
    for each in rendered[name]:
        kubernetes_validate.validate(each, OLDEST_KUBERNETES, strict=True)


def test_the_schema_check_catches_a_misspelt_field(rendered):
    risk = copy.deepcopy(workloads(rendered["dev"])["risk"])
    risk["spec"]["template"]["spec"]["containers"][0]["readynessProbe"] = {}
    with pytest.raises(kubernetes_validate.ValidationError, match="readynessProbe"):
        kubernetes_validate.validate(risk, OLDEST_KUBERNETES, strict=True)


def test_every_container_is_confined_and_has_resources(objects):
    for pod in pods_of(objects).values():
        assert pod.spec["securityContext"]["runAsNonRoot"] and not pod.spec["automountServiceAccountToken"]
        for container in [*pod.spec.get("initContainers", []), pod.main]:
            assert container["securityContext"] == {
                "allowPrivilegeEscalation": False,
                "readOnlyRootFilesystem": True,
                "capabilities": {"drop": ["ALL"]},
            }
            resources = container["resources"]
            assert {"cpu", "memory"} <= resources["requests"].keys() and "memory" in resources["limits"]


def test_each_server_has_one_budget_and_time_to_stop(objects):
    budgets = [each["spec"] for each in by_name(objects, "PodDisruptionBudget").values()]
    for pod in pods_of(objects).values():
        if pod.labels[NAME] not in ("console", "toolbox", "monitor"):
            assert [each["maxUnavailable"] for each in budgets if selects(each["selector"], pod.labels)] == [1]
            assert pod.spec["terminationGracePeriodSeconds"] > STOP_TIMEOUT_S


def test_no_workload_claims_the_pods_of_another(objects):
    for one, other in permutations(workloads(objects).values(), 2):
        assert not selects(one["spec"]["selector"], other["spec"]["template"]["metadata"]["labels"])


def test_pods_can_connect_only_along_the_arrows(objects):
    pods = pods_of(objects).values()
    allowed = {
        (source.labels[NAME], target.labels[NAME], port)
        for source in pods
        for target in pods
        for port in (4222, 6222, 6379, 7000, 7001, 8080, 8222, 50051)
        if admits(objects, source.labels, "egress", target.labels, port)
        and admits(objects, target.labels, "ingress", source.labels, port)
    }
    assert allowed == ARROWS


@pytest.mark.parametrize(
    ("namespace", "direction", "expected"),
    [
        ({}, "ingress", {("gateway", 50051)}),
        ({}, "egress", set()),
        ({"kaisho-feed": "true"}, "ingress", {("gateway", 50051), ("nats", 4222)}),
        (
            {"kaisho-telemetry": "true"},
            "egress",
            {(name, 4317) for name in (*STATEFUL, "archive", "gateway", "monitor")},
        ),
    ],
)
def test_other_namespaces_get_only_what_their_labels_allow(objects, namespace, direction, expected):
    assert expected == {
        (pod.labels[NAME], port)
        for pod in pods_of(objects).values()
        for port in (80, 4222, 4317, 6222, 6379, 7000, 7001, 8080, 8222, 50051)
        if admits(objects, pod.labels, direction, {}, port, namespace)
    }


def test_every_pod_can_ask_a_dns_cache_on_its_node(objects):
    """The cache is no pod, and so has neither labels nor a namespace."""
    assert all(admits(objects, pod.labels, "egress", {}, 53, {}) for pod in pods_of(objects).values())


def test_only_the_archive_and_the_toolbox_have_the_buckets_login_and_can_reach_it(rendered):
    for name, expected in (("dev", set()), ("production", {"archive", "toolbox"})):
        pods = pods_of(rendered[name]).values()
        reaching = {pod.labels[NAME] for pod in pods if admits(rendered[name], pod.labels, "egress", {}, 443, {})}
        assert reaching == {pod.labels[NAME] for pod in pods if "AWS_SECRET" in str(pod.spec)} == expected


def test_production_keeps_only_the_copies_of_one_thing_off_each_others_nodes(rendered):
    def repels(pod, other):
        affinity = pod.spec.get("affinity", {}).get("podAntiAffinity", {})
        return any(
            selects(term["labelSelector"], other.labels)
            and all(pod.labels[key] == other.labels[key] for key in term.get("matchLabelKeys", []))
            for term in affinity.get("requiredDuringSchedulingIgnoredDuringExecution", [])
        )

    pods = pods_of(rendered["production"]).values()
    apart = {frozenset([one.name, other.name]) for one, other in permutations(pods, 2) if repels(one, other)}
    assert apart == {
        *map(frozenset, combinations(["nats-0", "nats-1", "nats-2"], 2)),
        *(frozenset([f"{name}-0", f"{name}-1"]) for name in STATEFUL if name != "matching"),
        *(frozenset([f"matching-{shard}", f"matching-standby-{shard}"]) for shard in (0, 1)),
    }


def test_a_new_pod_in_production_counts_as_ready_only_after_the_gateways_have_had_time_to_find_it(rendered):
    objects = rendered["production"]
    assert by_name(objects, "Service")["venue"]["spec"]["publishNotReadyAddresses"]
    for pod in pods_of(objects).values():
        if pod.labels[NAME] in STATEFUL:
            probe = pod.main["readinessProbe"]
            assert probe["successThreshold"] * probe["periodSeconds"] >= 30


def test_an_apply_can_leave_out_one_pod_of_each_shard_and_nothing_else(rendered):
    first = [each for each in rendered["production"] if each["metadata"].get("labels", {}).get("copy") == "first"]
    assert [(each["kind"], each["metadata"]["name"]) for each in first] == [("StatefulSet", "matching")]


def test_each_certificate_has_the_names_that_its_pods_are_reached_by(rendered):
    objects = rendered["production"]
    names = names_of(objects, pods_of(objects))
    del names["redis"]
    assert {"gateway", "feed", "nats-2.nats", "matching-standby-1.venue", "archive-0.venue"} <= names.keys()
    for name, (pod, _) in names.items():
        (secret,) = (volume["secret"]["secretName"] for volume in pod.spec["volumes"] if volume["name"] == "tls")
        pem = base64.b64decode(by_name(objects, "Secret")[secret]["data"]["tls.crt"])
        extension = x509.load_pem_x509_certificate(pem).extensions.get_extension_for_class(x509.SubjectAlternativeName)
        assert name in extension.value.get_values_for_type(x509.DNSName)


def test_one_line_chooses_a_preset(tmp_path):
    text = (ROOT / "deploy/overlays/production/venue.toml").read_text()
    (tmp_path / "venue.toml").write_text(text.replace('"basic"', '"bitflyer-cfd"'))
    assert from_json(load(str(tmp_path / "venue.toml"))) == from_json(load("bitflyer-cfd"))


def test_secrets_are_private_unlike_any_others_and_never_replaced(tmp_path):
    def contents(overlay):
        return {path.name: path.read_bytes() for path in (overlay / "secrets").iterdir()}

    overlay = prepared(tmp_path / "one", "production")
    first = contents(overlay)
    others = contents(prepared(tmp_path / "other", "dev"))
    assert len({*first.values(), *others.values()}) == len(first) + len(others)
    assert {path.stat().st_mode & 0o777 for path in (overlay / "secrets").iterdir()} == {0o600}

    refused = make_secrets(overlay, "--tls", "--host", "api.example.com")
    assert refused.returncode == 2 and "does not name every --host" in refused.stderr
    (overlay / "secrets/gateway.pem").unlink()
    (overlay / "secrets/nats.pem").unlink()
    assert make_secrets(overlay, "--tls", "--host", "api.example.com").returncode == 0
    changed = {name for name, secret in contents(overlay).items() if secret != first[name]}
    assert changed == {"gateway.pem", "gateway-key.pem", "nats.pem", "nats-key.pem"}
    assert make_secrets(overlay, "--tls", "--host", "api.example.com").returncode == 0


@pytest.mark.parametrize(
    ("login", "words"),
    [
        ({"AWS_ACCESS_KEY_ID": "made-up"}, "needs AWS_SECRET_ACCESS_KEY"),
        (BUCKET_LOGIN | {"AWS_SESSION_TOKEN": "made-up"}, "will expire"),
    ],
)
def test_a_bucket_login_that_cannot_last_is_refused_before_anything_is_made(tmp_path, login, words):
    overlay = copy_of_manifests(tmp_path) / "deploy/overlays/production"
    refused = make_secrets(overlay, "--bucket", login=login)
    assert refused.returncode == 2 and words in refused.stderr and not (overlay / "secrets").exists()


def test_a_certificate_that_does_not_name_the_archive_must_be_renewed(tmp_path):
    overlay = prepared(tmp_path, "production")
    (overlay / "secrets/gateway.pem").replace(overlay / "secrets/venue.pem")
    refused = make_secrets(overlay, "--tls")
    assert refused.returncode == 2 and "does not name every pod" in refused.stderr
    (overlay / "secrets/venue.pem").unlink()
    assert make_secrets(overlay, "--tls", "--bucket", login={}).returncode == 0
