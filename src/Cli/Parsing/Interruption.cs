using System.Runtime.InteropServices;

namespace SfPlus.Cli;

/// <summary>
/// Ctrl-C and SIGTERM. They end the program at once, unless a command has work to save; then the second one does.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource source = new();
    private readonly List<PosixSignalRegistration> registrations = [];
    private volatile bool isWatched;

    public Interruption(bool hookSignals = true)
    {
        if (hookSignals)
        {
            registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle));
            registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle));
        }
    }

    /// <summary>The caller undertakes to stop soon after the token is cancelled.</summary>
    public CancellationToken Watch()
    {
        isWatched = true;
        return source.Token;
    }

    public void Unwatch() => isWatched = false;

    public void Dispose()
    {
        foreach (PosixSignalRegistration registration in registrations)
        {
            registration.Dispose();
        }

        source.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = true;
        if (!isWatched || source.IsCancellationRequested)
        {
            Environment.Exit(ExitCode.Interrupted);
        }

        source.Cancel();
    }
}
