namespace SfPlus.Cli;

/// <summary>The libraries know settings, and only the command line knows the options that give them.</summary>
internal static class InputErrors
{
    public static string OptionName(Setting setting) => $"--{Names.Option(setting)}";

    /// <summary>The error's message, and the options that bear on it.</summary>
    public static string Describe(InputException error)
    {
        string options = string.Join(" and ", error.Settings.Select(OptionName));
        return error.Settings.Count == 0 ? error.Message : $"{error.Message} See {options}.";
    }
}
