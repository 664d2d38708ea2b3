namespace SfPlus;

/// <summary>A fault in what the user gave. The message names the file, the place and the remedy, one problem a line.</summary>
/// <param name="message">What to tell the user.</param>
public sealed class InputException(string message) : Exception(message);
