using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace SfPlus.Cli.Hosting;

/// <summary>A process's certificate, and the private authority whose signature alone admits a peer. Host names play no part.</summary>
internal sealed record Credentials(X509Certificate2 Certificate, X509Certificate2Collection Authorities)
{
    /// <summary>Reads --tls, and insists on it or on --insecure if any of the addresses is not loopback.</summary>
    public static Credentials? Read(Given given, params Endpoint?[] addresses)
    {
        given.Exclude(Opt.Tls, "one asks for TLS and the other for none", Opt.Insecure);
        if (given.Text(Opt.Tls) is string folder)
        {
            return Load(folder);
        }

        return
            given.Has(Opt.Insecure)
            || Array.Find(addresses, address => address?.IsLoopback == false) is not Endpoint open
            ? null
            : throw new InputException(
                $"{open} is not a loopback address, so others on the network could read the study or send false results. "
                    + "Give --tls DIR (scripts/make-certs.sh makes the files), or --insecure on a network that you trust."
            );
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

    private static Credentials Load(string folder)
    {
        string Named(string name) =>
            File.Exists(Path.Combine(folder, name))
                ? Path.Combine(folder, name)
                : throw new InputException(
                    $"{Path.Combine(folder, name)}: this file does not exist. --tls needs a folder with ca.crt, tls.crt and tls.key, as scripts/make-certs.sh makes."
                );

        try
        {
            X509Certificate2Collection authorities = [];
            authorities.ImportFromPemFile(Named("ca.crt"));
            using var pem = X509Certificate2.CreateFromPemFile(Named("tls.crt"), Named("tls.key"));

            // Windows cannot use a key that was read from PEM until it has been through PKCS #12.
            var credentials = new Credentials(
                X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null),
                authorities
            );
            return credentials.Trusts(credentials.Certificate)
                ? credentials
                : throw new InputException(
                    $"{Named("tls.crt")}: this certificate has expired, or was not signed by the ca.crt beside it. Make new ones with scripts/make-certs.sh."
                );
        }
        catch (Exception error)
            when (error is CryptographicException or ArgumentException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{folder}: the certificates cannot be read ({error.Message}) Give PEM files, with the key that belongs to tls.crt."
            );
        }
    }
}
