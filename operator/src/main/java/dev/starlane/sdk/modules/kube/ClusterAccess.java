package dev.starlane.sdk.modules.kube;

import dev.starlane.process.ErrorText;
import dev.starlane.process.RunnerEnvironment;
import dev.starlane.protocol.PodLayout;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** How a step reaches its cluster. No kubeconfig has any say, in a pod or outside one. */
record ClusterAccess(String url, String namespace, Token token, @Nullable SSLContext trust) {
  private static final Path ACCOUNT = Path.of("/var/run/secrets/kubernetes.io/serviceaccount");

  /** Read for each request, since the kubelet replaces a pod's token as it ages. */
  interface Token {
    String read() throws IOException;
  }

  static ClusterAccess of(RunnerEnvironment environment) throws IOException {
    if (!environment.inPod()) {
      String token = environment.required(PodLayout.API_TOKEN_VARIABLE);
      return new ClusterAccess(
          environment.required(PodLayout.API_URL_VARIABLE),
          environment.required(PodLayout.NAMESPACE_VARIABLE),
          () -> token,
          null);
    }
    Path token = ACCOUNT.resolve("token");
    if (!Files.exists(token)) {
      throw new IOException(
          "the step has no service account; set steps.serviceAccountName to one with the label starlane.dev/steps=true");
    }
    String host = environment.required("KUBERNETES_SERVICE_HOST");
    return new ClusterAccess(
        "https://%s:%s"
            .formatted(
                host.contains(":") ? "[" + host + "]" : host,
                environment.required("KUBERNETES_SERVICE_PORT")),
        Files.readString(ACCOUNT.resolve("namespace")).strip(),
        () -> Files.readString(token).strip(),
        trusting(ACCOUNT.resolve("ca.crt")));
  }

  private static SSLContext trusting(Path authorities) throws IOException {
    try (InputStream in = Files.newInputStream(authorities)) {
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (Certificate certificate :
          CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        store.setCertificateEntry("authority-" + store.size(), certificate);
      }
      TrustManagerFactory trust =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      trust.init(store);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IOException("the cluster's certificate cannot be read: " + ErrorText.of(e), e);
    }
  }
}
