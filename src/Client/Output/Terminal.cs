using System.Text;

namespace CalGrid.Client.Output;

/// <summary>Where a command writes: results to <paramref name="Out"/>, and progress and warnings to <paramref name="Error"/>.</summary>
/// <param name="IsInteractive">Whether a person is watching <paramref name="Error"/>, so that a line may be redrawn.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool IsInteractive = false)
{
    public static Terminal OfConsole() => new(
        new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(encoderShouldEmitUTF8Identifier: false)),
        Console.Error,
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb");

    /// <summary>Text from a file must not be able to send the terminal its control codes.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(letter => char.IsControl(letter) && letter != '\n' ? ' ' : letter)) : text;

    public void Say(string message) => Error.WriteLine(Printable(message));

    public void Warn(string message) => Say($"warning: {message}");

    public void Fail(string message) => Say($"error: {message}");
}
