using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using CalGrid.Numerics;
using CalGrid.Silo.Settings;
using Orleans.Connections.Security;

namespace CalGrid.Silo.Cluster;

/// <summary>
/// Both ends of every connection show a certificate, and each must be signed by the cluster's own authority.
/// Silos are known by changing IP addresses, so names are not checked, and the system's authorities are not trusted.
/// </summary>
internal sealed class MutualTls(X509Certificate2 certificate, X509Certificate2Collection authorities)
{
    /// <summary>Null if the settings ask for no TLS.</summary>
    /// <exception cref="InputException">A file cannot be read, or the authority does not vouch for the certificate.</exception>
    public static MutualTls? Load(TlsSettings settings)
    {
        if (settings is not { Certificate: { } certificatePath, Key: { } keyPath, Authority: { } authorityPath })
        {
            return null;
        }

        try
        {
            var own = LoadPair(certificatePath, keyPath);
            var authorities = new X509Certificate2Collection();
            authorities.ImportFromPemFile(authorityPath);
            var tls = new MutualTls(own, authorities);
            return tls.FindFault(own) is { } fault
                ? throw new InputException($"The certificate {certificatePath} is not valid under the authority {authorityPath}: {fault}")
                : tls;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException($"Cannot load the TLS files {certificatePath}, {keyPath} and {authorityPath}: {error.Message}", error);
        }
    }

    /// <summary>A certificate with its private key, from PEM files; without a key file, both are in the first.</summary>
    public static X509Certificate2 LoadPair(string certificatePath, string? keyPath)
    {
        // Windows cannot use a key that exists only in memory; a trip through PKCS #12 gives it one that it can.
        using var pair = X509Certificate2.CreateFromPemFile(certificatePath, keyPath);
        return X509CertificateLoader.LoadPkcs12(pair.Export(X509ContentType.Pkcs12), password: null);
    }

    public void Configure(TlsOptions options)
    {
        options.LocalCertificate = certificate;
        options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (remote, _, _) => FindFault(remote) is null;
        options.OnAuthenticateAsClient = (_, handshake) => handshake.TargetHost = "calgrid";
    }

    private string? FindFault(X509Certificate2 candidate)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(candidate) ? null : string.Join("; ", chain.ChainStatus.Select(status => status.StatusInformation.Trim()));
    }
}
