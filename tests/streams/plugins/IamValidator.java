import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.net.URLDecoder;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import javax.security.auth.callback.Callback;
import javax.security.auth.login.AppConfigurationEntry;
import org.apache.kafka.common.security.auth.AuthenticateCallbackHandler;
import org.apache.kafka.common.security.oauthbearer.OAuthBearerToken;
import org.apache.kafka.common.security.oauthbearer.OAuthBearerValidatorCallback;

/**
 * Accepts a token of MSK's IAM sign-in if it was signed with one made-up key, for one region.
 * A token is a URL in base64, presigned by AWS Signature Version 4. The URL is only read, never requested.
 */
public class IamValidator implements AuthenticateCallbackHandler {
    private static final String SECRET = "made-up-secret";
    private static final String SCOPE = "/eu-west-1/kafka-cluster/aws4_request";

    private record Token(String value, String principalName, long lifetimeMs, Long startTimeMs, Set<String> scope)
            implements OAuthBearerToken { }

    @Override
    public void handle(Callback[] callbacks) {
        for (Callback callback : callbacks) {
            if (callback instanceof OAuthBearerValidatorCallback validation) {
                String token = validation.tokenValue();
                if (isSigned(token)) {
                    long now = System.currentTimeMillis();
                    validation.token(new Token(token, "iam", now + 900_000, now, Set.of()));
                } else {
                    validation.error("invalid_token", null, null);
                }
            }
        }
    }

    private static boolean isSigned(String token) {
        try {
            URI url = URI.create(new String(Base64.getUrlDecoder().decode(token), UTF_8));
            Map<String, String> query = new TreeMap<>();
            for (String pair : url.getRawQuery().split("&")) {
                query.put(pair.split("=")[0], pair.split("=")[1]);
            }
            query.remove("User-Agent");
            String signature = query.remove("X-Amz-Signature");
            return URLDecoder.decode(query.get("Action"), UTF_8).equals("kafka-cluster:Connect")
                    && signature.equals(signature(url.getHost(), query));
        } catch (GeneralSecurityException | RuntimeException malformed) {
            return false;
        }
    }

    private static String signature(String host, Map<String, String> query) throws GeneralSecurityException {
        String pairs = query.entrySet().stream().map(Object::toString).collect(Collectors.joining("&"));
        String request = String.join("\n", "GET", "/", pairs, "host:" + host, "", "host", sha256(""));
        String time = query.get("X-Amz-Date");
        String scope = time.substring(0, 8) + SCOPE;
        byte[] key = ("AWS4" + SECRET).getBytes(UTF_8);
        for (String part : scope.split("/")) {
            key = hmac(key, part);
        }
        return HexFormat.of().formatHex(hmac(key, String.join("\n", "AWS4-HMAC-SHA256", time, scope, sha256(request))));
    }

    private static String sha256(String text) throws GeneralSecurityException {
        return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
    }

    private static byte[] hmac(byte[] key, String text) throws GeneralSecurityException {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(key, "HmacSHA256"));
        return mac.doFinal(text.getBytes(UTF_8));
    }

    @Override
    public void configure(Map<String, ?> settings, String mechanism, List<AppConfigurationEntry> entries) { }

    @Override
    public void close() { }
}
