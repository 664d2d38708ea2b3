using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace SfPlus.Clustering;

/// <summary>
/// What a probe found: the local address that leads to the coordinator, or else why there is none yet.
/// </summary>
internal sealed record ProbeResult(IPAddress? LocalAddress, string? Trouble);

/// <summary>A node's test of the coordinator's port before it joins. Akka would meet each fault with silence.</summary>
internal sealed class CoordinatorProbe(Endpoint coordinator, Credentials? tls)
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(5);

    /// <exception cref="FailureException">The two disagree about TLS, which waiting will not mend.</exception>
    public async Task<ProbeResult> Try(CancellationToken interrupt)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        limit.CancelAfter(TimeLimit);
        using var client = new TcpClient();
        try
        {
            await client.ConnectAsync(coordinator.Host, coordinator.Port, limit.Token);
        }
        catch (Exception error) when (IsConnectionFault(error, interrupt))
        {
            return new ProbeResult(
                LocalAddress: null,
                error is OperationCanceledException ? "the connection timed out" : error.Message
            );
        }

        IPAddress local = LocalAddress(client);

        // A node without TLS tries a handshake too, to learn whether the coordinator requires one.
        (bool succeeded, X509Certificate2? presented) = await Handshake(client, limit.Token, interrupt);
        if (presented is not null)
        {
            RequireTrusted(presented);
        }

        return succeeded || tls is null
            ? new ProbeResult(local, Trouble: null)
            : new ProbeResult(
                LocalAddress: null,
                "it does not complete a TLS handshake; if it runs without --tls, so must this node"
            );
    }

    private static bool IsConnectionFault(Exception error, CancellationToken interrupt) =>
        error is SocketException or IOException or AuthenticationException or OperationCanceledException
        && !interrupt.IsCancellationRequested;

    private static IPAddress LocalAddress(TcpClient client)
    {
        IPAddress address = ((IPEndPoint)client.Client.LocalEndPoint!).Address;
        return address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address;
    }

    private async Task<(bool Succeeded, X509Certificate2? Presented)> Handshake(
        TcpClient client,
        CancellationToken limit,
        CancellationToken interrupt
    )
    {
        X509Certificate2? presented = null;
        var options = new SslClientAuthenticationOptions
        {
            TargetHost = coordinator.Host,
            LocalCertificateSelectionCallback = (_, _, _, _, _) => tls?.Certificate!,
            RemoteCertificateValidationCallback = (_, certificate, _, _) =>
            {
                presented = certificate is null ? null : new X509Certificate2(certificate);
                return tls is not null && tls.Trusts(presented);
            },
        };
        try
        {
            await using var stream = new SslStream(client.GetStream());
            await stream.AuthenticateAsClientAsync(options, limit);
            return (Succeeded: true, presented);
        }
        catch (Exception error) when (IsConnectionFault(error, interrupt))
        {
            return (Succeeded: false, presented);
        }
    }

    private void RequireTrusted(X509Certificate2 presented)
    {
        if (tls is null)
        {
            throw new FailureException(
                $"The coordinator at {coordinator} requires mutual TLS, and this node has no certificate. "
                    + "Give --tls DIR."
            );
        }

        if (!tls.Trusts(presented))
        {
            throw new FailureException(
                $"The coordinator at {coordinator} has a certificate from another authority, or an expired one. "
                    + "Give both the same ca.crt, and certificates that it signed."
            );
        }
    }
}
