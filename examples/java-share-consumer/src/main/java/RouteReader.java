import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.avro.AvroRuntimeException;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.consumer.AcknowledgeType;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaShareConsumer;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * A downstream service: prints each route of the assignment topic as a line of JSON. Copies of it
 * share the routes among them, however many partitions there are.
 */
public final class RouteReader {
  public static void main(String[] args) throws Exception {
    if (args.length < 3) {
      System.err.println("usage: RouteReader BOOTSTRAP_SERVERS TOPIC_PREFIX ROUTE_AVSC [COUNT]");
      System.exit(2);
    }
    String servers = args[0];
    String group = args[1] + ".java-example";
    var decoder = decoderOf(Path.of(args[2]).toAbsolutePath());
    long left = args.length > 3 ? Long.parseLong(args[3]) : Long.MAX_VALUE;

    configureGroup(servers, group);
    Map<String, Object> settings =
        Map.of("bootstrap.servers", servers, "group.id", group, "share.acknowledgement.mode", "explicit");
    var bytes = new ByteArrayDeserializer();
    try (var consumer = new KafkaShareConsumer<>(settings, bytes, bytes)) {
      consumer.subscribe(List.of(args[1] + ".assignments"));
      while (left > 0) {
        for (var event : consumer.poll(Duration.ofSeconds(1))) {
          AcknowledgeType outcome = left > 0 ? handle(event, decoder) : AcknowledgeType.RELEASE;
          consumer.acknowledge(event, outcome);
          left -= outcome == AcknowledgeType.ACCEPT ? 1 : 0;
        }
        consumer.commitSync();
      }
    }
  }

  /** A route comes in the oldest version that holds it, so the versions beside the schema are read too. */
  private static BinaryMessageDecoder<GenericRecord> decoderOf(Path schema) throws IOException {
    var decoder =
        new BinaryMessageDecoder<GenericRecord>(GenericData.get(), new Schema.Parser().parse(schema.toFile()));
    try (var versions = Files.newDirectoryStream(schema.getParent(), "route.*avsc")) {
      for (Path version : versions) {
        decoder.addSchema(new Schema.Parser().parse(version.toFile()));
      }
    }
    return decoder;
  }

  /** An event must be acknowledged within the group's lock time, 30 s by default, or it goes out again. */
  private static AcknowledgeType handle(
      ConsumerRecord<byte[], byte[]> event, BinaryMessageDecoder<GenericRecord> decoder) {
    try {
      System.out.println(decoder.decode(event.value() == null ? new byte[0] : event.value()));
      return AcknowledgeType.ACCEPT;
    } catch (IOException | AvroRuntimeException error) {
      System.err.printf("rejected %d:%d: %s%n", event.partition(), event.offset(), error);
      return AcknowledgeType.REJECT;
    }
  }

  /**
   * A share group keeps these settings on the broker. With the defaults it would skip the routes that
   * are waiting, and hand out those of aborted transactions.
   */
  private static void configureGroup(String servers, String group)
      throws ExecutionException, InterruptedException {
    var changes =
        List.of(set("share.isolation.level", "read_committed"), set("share.auto.offset.reset", "earliest"));
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", servers))) {
      var resource = new ConfigResource(ConfigResource.Type.GROUP, group);
      admin.incrementalAlterConfigs(Map.of(resource, changes)).all().get();
    }
  }

  private static AlterConfigOp set(String name, String value) {
    return new AlterConfigOp(new ConfigEntry(name, value), AlterConfigOp.OpType.SET);
  }
}
