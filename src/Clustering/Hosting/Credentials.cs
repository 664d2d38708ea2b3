using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace SfPlus.Clustering;

/// <summary>
/// A process's certificate, and the private authority whose signature alone admits a peer. Host names play no part.
/// </summary>
internal sealed record Credentials(X509Certificate2 Certificate, X509Certificate2Collection Authorities)
{
    /// <summary>Reads ca.crt, tls.crt and tls.key from a folder.</summary>
    public static Credentials Load(string folder)
    {
        string authorityFile = Existing(folder, "ca.crt");
        string certificateFile = Existing(folder, "tls.crt");
        string keyFile = Existing(folder, "tls.key");
        try
        {
            X509Certificate2Collection authorities = [];
            authorities.ImportFromPemFile(authorityFile);
            using var pem = X509Certificate2.CreateFromPemFile(certificateFile, keyFile);

            // Windows cannot use a key that was read from PEM until it has been through PKCS #12.
            X509Certificate2 certificate = X509CertificateLoader.LoadPkcs12(
                pem.Export(X509ContentType.Pkcs12),
                password: null
            );
            var credentials = new Credentials(certificate, authorities);
            if (!credentials.Trusts(certificate))
            {
                throw new InputException(
                    $"{certificateFile}: this certificate has expired, or was not signed by the ca.crt beside it. "
                        + "Make new ones with scripts/make-certs.sh."
                );
            }

            return credentials;
        }
        catch (Exception error)
            when (error is CryptographicException or ArgumentException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{folder}: the certificates cannot be read ({error.Message}) "
                    + "Give PEM files, with the key that belongs to tls.crt."
            );
        }
    }

    public bool Trusts(X509Certificate2? peer)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(Authorities);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return peer is not null && chain.Build(peer);
    }

    private static string Existing(string folder, string name)
    {
        string path = Path.Combine(folder, name);
        if (!File.Exists(path))
        {
            throw new InputException(
                $"{path}: this file does not exist. "
                    + "--tls needs a folder with ca.crt, tls.crt and tls.key, as scripts/make-certs.sh makes."
            );
        }

        return path;
    }
}
