using System.Runtime;

namespace CalGrid.Client;

/// <summary>
/// Lets a second core compile, ahead of need, the generic methods that precompilation cannot hold. The runtime records them on the
/// first run of each command, in a folder beside the program; where that cannot be written, commands start without.
/// </summary>
/// <remarks>The runtime rewrites a profile in place, so each process works on a copy, and a finished one is moved over the last.</remarks>
internal sealed class StartupProfile(string shared, string own) : IDisposable
{
    /// <summary>Null where there is no profile to keep.</summary>
    public static StartupProfile? Start(string[] arguments)
    {
        // A service may never end in a way that would remove its copy.
        var command = arguments is [{ Length: > 0 and < 20 } first, ..] && IsWord(first) ? first : "help";
        if (command is "serve" or "silo" || Environment.ProcessorCount == 1)
        {
            return null;
        }

        var folder = Path.Combine(AppContext.BaseDirectory, "profiles");
        var shared = Path.Combine(folder, Array.IndexOf(arguments, "--json") < 0 ? command : $"{command}-json");
        var own = $"{shared}.{Environment.ProcessId}";
        try
        {
            Directory.CreateDirectory(folder);
            File.WriteAllBytes(own, File.Exists(shared) ? File.ReadAllBytes(shared) : []);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }

        ProfileOptimization.SetProfileRoot(folder);
        ProfileOptimization.StartProfile(Path.GetFileName(own));
        return new StartupProfile(shared, own);
    }

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        try
        {
            File.Move(own, shared, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The command's work is done, and a lost profile only slows the next start.
        }
    }

    private static bool IsWord(string text) =>
        Array.TrueForAll(text.ToCharArray(), letter => letter is (>= 'a' and <= 'z') or '-') && text[0] != '-';
}
