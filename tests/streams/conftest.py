import logging
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.support import kafka
from tests.support.access import ACCESS_RULES
from tests.support.kafka.maven import classpath

PLUGINS = Path(__file__).with_name("plugins")
_OAUTH = "listener.name.sasl_ssl.oauthbearer"
_LOGIN_MODULE = "org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule"


@pytest.fixture
def caplog(caplog):
    """Only warnings, whatever level an earlier test's command left behind."""
    caplog.set_level(logging.WARNING, "pickwave")
    return caplog


@pytest.fixture(scope="session")
def managed_broker(tmp_path_factory):
    """A broker with a policy on new topics, whose `tls_address` takes only tokens of MSK's IAM sign-in."""
    classes = tmp_path_factory.mktemp("plugins")
    config = ACCESS_RULES | {
        "allow.everyone.if.no.acl.found": "true",
        "create.topic.policy.class.name": "ManagedPolicy",
        "listener.name.sasl_ssl.sasl.enabled.mechanisms": "OAUTHBEARER",
        f"{_OAUTH}.sasl.jaas.config": f'{_LOGIN_MODULE} required unsecuredLoginStringClaim_sub="broker";',
        f"{_OAUTH}.sasl.server.callback.handler.class": "IamValidator",
    }
    try:
        if not shutil.which("javac"):
            raise kafka.Unavailable("javac is not installed")
        jars = classpath(Path(kafka.__file__).with_name("pom.xml"))
    except kafka.Unavailable as error:
        kafka.unavailable(f"no Kafka that acts like a managed one: {error}")
    subprocess.run(["javac", "-proc:none", "-cp", jars, "-d", classes, *PLUGINS.glob("*.java")], check=True)
    with kafka.Broker(tls=True, config=config, extra_classpath=[classes]) as broker:
        yield broker
