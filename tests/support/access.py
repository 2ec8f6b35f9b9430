"""Access rules on a test broker. Its plain listener has every right, and its SASL user none at first."""

from confluent_kafka.admin import AclBinding

from .kafka import SASL_USER

ACCESS_RULES = {
    "authorizer.class.name": "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
    "super.users": "User:ANONYMOUS",
}


def allow(site, *operations, on="TOPIC"):
    """Let the SASL user do these to the site's topics, or to its resources of another kind."""
    user = f"User:{SASL_USER}"
    rules = [AclBinding(on, site.prefix, "PREFIXED", user, "*", name, "ALLOW") for name in operations]
    for future in site.cluster.admin.create_acls(rules).values():
        future.result(60)
