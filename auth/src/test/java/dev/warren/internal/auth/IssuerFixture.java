package dev.warren.internal.auth;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import java.time.Instant;
import java.util.Date;

/** Signs tokens for the audience {@code warren}, with one key. */
public final class IssuerFixture {
  public final ECKey key;

  public IssuerFixture(String keyId) throws JOSEException {
    key = new ECKeyGenerator(Curve.P_256).keyID(keyId).generate();
  }

  /** For an hour. */
  public static JWTClaimsSet.Builder claims(String user, String scopes) {
    return new JWTClaimsSet.Builder()
        .subject(user)
        .audience("warren")
        .claim("scope", scopes)
        .expirationTime(Date.from(Instant.now().plusSeconds(3600)));
  }

  public String sign(JWTClaimsSet.Builder claims) throws JOSEException {
    var token =
        new SignedJWT(
            new JWSHeader.Builder(JWSAlgorithm.ES256).keyID(key.getKeyID()).build(),
            claims.build());
    token.sign(new ECDSASigner(key));
    return token.serialize();
  }

  public String published() {
    return new JWKSet(key.toPublicJWK()).toString();
  }
}
