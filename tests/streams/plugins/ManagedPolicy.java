import java.util.Map;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.server.policy.CreateTopicPolicy;

/** Refuses topics as managed services do. The start of a topic's name chooses the rules. */
public class ManagedPolicy implements CreateTopicPolicy {
    @Override
    public void validate(RequestMetadata request) {
        Map<String, String> config = request.configs();
        long size = Long.parseLong(config.getOrDefault("max.message.bytes", "0"));
        switch (request.topic().split("-")[0]) {
            case "capped" -> refuseIf(size > 8_388_620, "max.message.bytes exceeds the limit of 8388620");
            case "terse" -> refuseIf(size > 8 << 20 || config.containsKey("segment.bytes"), "not allowed");
            case "fixed" -> refuseIf(size > 0, "not allowed");
            case "closed" -> refuseIf(true, "topics are made by the platform team");
            default -> { }
        }
    }

    private static void refuseIf(boolean broken, String reason) {
        if (broken) {
            throw new PolicyViolationException(reason);
        }
    }

    @Override
    public void configure(Map<String, ?> settings) { }

    @Override
    public void close() { }
}
