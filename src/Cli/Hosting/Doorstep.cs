using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace SfPlus.Cli.Hosting;

/// <summary>A node's look at the coordinator's port before it joins. Akka would meet each of these faults with silence.</summary>
internal static class Doorstep
{
    /// <summary>The local address from which the coordinator can be reached; or null, and why it cannot be yet.</summary>
    /// <exception cref="FailureException">The two disagree about TLS, which waiting will not mend.</exception>
    public static async Task<(IPAddress? Local, string Trouble)> Knock(
        Endpoint coordinator,
        Credentials? tls,
        CancellationToken interrupt
    )
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        limit.CancelAfter(TimeSpan.FromSeconds(5));
        using var client = new TcpClient();
        X509Certificate2? presented = null;
        IPAddress? local = null;
        try
        {
            await client.ConnectAsync(coordinator.Host, coordinator.Port, limit.Token);
            local = ((IPEndPoint)client.Client.LocalEndPoint!).Address;
            local = local.IsIPv4MappedToIPv6 ? local.MapToIPv4() : local;
            await using var stream = new SslStream(client.GetStream());
            await stream.AuthenticateAsClientAsync(
                new SslClientAuthenticationOptions
                {
                    TargetHost = coordinator.Host,
                    LocalCertificateSelectionCallback = (_, _, _, _, _) => tls?.Certificate!,
                    RemoteCertificateValidationCallback = (_, certificate, _, _) =>
                        (presented = certificate is null ? null : new X509Certificate2(certificate)) is not null
                        && tls?.Trusts(presented) == true,
                },
                limit.Token
            );
            return (local, "");
        }
        catch (Exception error)
            when (error is SocketException or IOException or AuthenticationException or OperationCanceledException
                && !interrupt.IsCancellationRequested
            )
        {
            return (presented, local, tls) switch
            {
                (not null, _, null) => throw new FailureException(
                    $"The coordinator at {coordinator} requires mutual TLS, and this node has no certificate. Give --tls DIR."
                ),
                (not null, _, not null) when !tls.Trusts(presented) => throw new FailureException(
                    $"The coordinator at {coordinator} has a certificate from another authority, or an expired one. Give both the same ca.crt, and certificates that it signed."
                ),
                (_, null, _) => (
                    null,
                    error is OperationCanceledException ? "the connection timed out" : error.Message
                ),
                (_, _, null) => (local, ""),
                _ => (null, "it does not complete a TLS handshake; if it runs without --tls, so must this node"),
            };
        }
    }
}
