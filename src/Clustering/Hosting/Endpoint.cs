using System.Net;
using System.Net.Sockets;

namespace SfPlus.Clustering;

/// <summary>A host and a port. Akka compares addresses as text, so each host has one spelling.</summary>
internal sealed record Endpoint(string Host, int Port)
{
    public const string Loopback = "127.0.0.1";

    /// <summary>The coordinator's usual port.</summary>
    public const int DefaultPort = 7700;

    /// <summary>Asks the operating system for any free port.</summary>
    public const int AnyPort = 0;

    public bool IsLoopback => IPAddress.TryParse(Host, out IPAddress? address) && IPAddress.IsLoopback(address);

    public bool IsEveryAddress => Host is "0.0.0.0" or "::";

    /// <summary>Tries to listen here, because Akka reports a taken port as a wall of nested exceptions.</summary>
    /// <param name="origin">Where the address came from, for the error.</param>
    public void RequireFree(string origin)
    {
        try
        {
            using var probe = new TcpListener(Resolve(), Port);
            probe.Start();
        }
        catch (SocketException error)
        {
            throw new InputException(
                $"{origin}: cannot listen on {this} ({error.Message}). Give an address of this machine and a free port."
            );
        }
    }

    public override string ToString() =>
        Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]:{Port}" : $"{Host}:{Port}";

    /// <summary>Of a name's addresses, one of IPv4 comes first.</summary>
    private IPAddress Resolve() =>
        IPAddress.TryParse(Host, out IPAddress? address)
            ? address
            : Dns.GetHostAddresses(Host).OrderBy(found => found.AddressFamily).First();
}
