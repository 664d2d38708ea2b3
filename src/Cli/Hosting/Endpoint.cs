using System.Net;

namespace SfPlus.Cli.Hosting;

/// <summary>A host and a port. Akka compares addresses as text, so each host has one spelling.</summary>
internal sealed record Endpoint(string Host, int Port)
{
    public const int DefaultPort = 7700;

    public bool IsLoopback => IPAddress.TryParse(Host, out IPAddress? address) && IPAddress.IsLoopback(address);

    public bool IsEveryAddress => Host is "0.0.0.0" or "::";

    public static Endpoint? Read(Given given, OptionSpec option, int defaultPort)
    {
        if (given.Text(option) is not string text)
        {
            return null;
        }

        return
            Uri.TryCreate($"tcp://{(text.StartsWith(':') ? "127.0.0.1" : "")}{text}", UriKind.Absolute, out Uri? uri)
            && uri is { Host.Length: > 0, UserInfo: "", PathAndQuery: "/", Fragment: "" }
            && !text.All(char.IsAsciiDigit)
            ? new Endpoint(
                uri.Host == "localhost" ? "127.0.0.1" : uri.Host.Trim('[', ']'),
                uri.Port < 0 ? defaultPort : uri.Port
            )
            : throw given.Wrong(option, $"Give HOST:PORT, such as 127.0.0.1:{DefaultPort}.");
    }

    public override string ToString() =>
        Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
