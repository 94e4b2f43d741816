package io.github.qalpha.integ;

import io.github.qalpha.node.ElasticsearchNode;
import io.github.qalpha.node.NodeSpec;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;

/** A lone node with Elasticsearch's security on, a trial licence, and users in its file realm. */
final class SecuredNode implements AutoCloseable {
  static final String ADMIN = "admin";

  private final String password = UUID.randomUUID().toString();
  private final ElasticsearchNode node;

  /** Takes the users, each with the one entry of its role's {@code indices}. */
  SecuredNode(Map<String, String> privilegesByUser)
      throws IOException, GeneralSecurityException, InterruptedException {
    node =
        BriefNodes.create(
            NodeSpec.ofProject(Cluster.PROJECT)
                .withSetting("xpack.security.enabled", "true")
                .withSetting("xpack.security.autoconfiguration.enabled", "false")
                .withSetting("xpack.license.self_generated.type", "trial"));
    writeRealm(privilegesByUser);
    node.start();
    Rest.await("the trial licence", () -> as(ADMIN).send("GET", "/_license", "").status() == 200);
    as(ADMIN).awaitGreen();
  }

  private void writeRealm(Map<String, String> privilegesByUser)
      throws IOException, GeneralSecurityException {
    String hash = hash(password);
    List<String> users = new ArrayList<>(List.of(ADMIN + ":" + hash));
    List<String> memberships = new ArrayList<>(List.of("superuser:" + ADMIN));
    List<String> roles = new ArrayList<>();
    privilegesByUser.forEach(
        (user, privileges) -> {
          users.add(user + ":" + hash);
          memberships.add("role_" + user + ":" + user);
          roles.add("role_" + user + ":\n  indices: [{" + privileges.replace('\'', '"') + "}]");
        });
    Path config = node.home().resolve("config");
    Files.write(config.resolve("users"), users);
    Files.write(config.resolve("users_roles"), memberships);
    Files.write(config.resolve("roles.yml"), roles);
  }

  private static String hash(String password) throws GeneralSecurityException {
    int rounds = 1000;
    byte[] salt = new byte[32];
    new SecureRandom().nextBytes(salt);
    byte[] key =
        SecretKeyFactory.getInstance("PBKDF2WithHmacSHA512")
            .generateSecret(new PBEKeySpec(password.toCharArray(), salt, rounds, 256))
            .getEncoded();
    Base64.Encoder base64 = Base64.getEncoder();
    return "{PBKDF2}%d$%s$%s"
        .formatted(rounds, base64.encodeToString(salt), base64.encodeToString(key));
  }

  Rest as(String user) {
    try {
      return new Rest(node.uri(), user + ":" + password);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    try (node) {
      NodeTestCase.checkLog(node);
    }
  }
}
