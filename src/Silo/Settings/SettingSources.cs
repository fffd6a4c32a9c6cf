using System.Reflection;
using CalGrid.Numerics;
using Microsoft.Extensions.Configuration;

namespace CalGrid.Silo.Settings;

/// <summary>
/// Settings by .NET's conventions: a JSON file, then <c>CALGRID_</c> variables, then flags, each overriding the one before.
/// </summary>
internal sealed class SettingSources
{
    public const string Prefix = "CALGRID_";
    public const string FileVariable = Prefix + "CONFIG";

    // These belong to the logging framework and to the HTTP front, which may share a file with the silos.
    private static readonly string[] OtherKeys = ["Config", "Logging", "Api", "Server", "ApiKey"];

    private readonly IConfiguration _file;

    private SettingSources(IConfiguration file, IConfiguration all)
    {
        _file = file;
        All = all;
    }

    public IConfiguration All { get; }

    /// <param name="file">The JSON file; by default the one that <c>CALGRID_CONFIG</c> names, if any.</param>
    public static SettingSources Load(string? file, IReadOnlyDictionary<string, string?> flags)
    {
        var fromFile = ReadFile(file ?? Environment.GetEnvironmentVariable(FileVariable));
        return new(
            fromFile,
            new ConfigurationBuilder().AddConfiguration(fromFile).AddEnvironmentVariables(Prefix).AddInMemoryCollection(flags).Build());
    }

    /// <summary>The key of every setting of a type, such as <c>Grid:Threads</c>.</summary>
    public static IEnumerable<string> KeysOf(Type settings) => settings.GetProperties(BindingFlags.Public | BindingFlags.Instance)
        .Where(property => property.CanWrite)
        .SelectMany(property => property.PropertyType.IsClass && property.PropertyType != typeof(string)
            ? KeysOf(property.PropertyType).Select(key => $"{property.Name}:{key}")
            : [property.Name]);

    /// <summary>
    /// Reads and checks the settings. An unknown key is an error in the file, and a warning in the environment, which others share.
    /// </summary>
    public TSettings Bind<TSettings>(Action<string> warn)
        where TSettings : HostSettings, new()
    {
        var known = KeysOf(typeof(TSettings)).ToList();
        var ignored = OtherKeys.Except(known.Select(key => key.Split(':')[0])).ToList();
        foreach (var (key, _) in All.AsEnumerable().Where(entry => !string.IsNullOrEmpty(entry.Value)))
        {
            if (!known.Contains(key, StringComparer.OrdinalIgnoreCase)
                && !ignored.Contains(key.Split(':')[0], StringComparer.OrdinalIgnoreCase))
            {
                var unknown = Spelling.Unknown("setting", key, known);
                warn(
                    _file[key] is null
                        ? $"{Prefix}{key.Replace(":", "__", StringComparison.Ordinal)} is ignored. {unknown.Message}"
                        : throw unknown);
            }
        }

        try
        {
            var settings = All.Get<TSettings>() ?? new TSettings();
            settings.Validate();
            return settings;
        }
        catch (InvalidOperationException error)
        {
            throw error.InnerException as InputException ?? new InputException($"A setting is not valid. {error.Message}", error);
        }
    }

    private static IConfiguration ReadFile(string? file)
    {
        try
        {
            var builder = new ConfigurationBuilder();
            return (string.IsNullOrEmpty(file) ? builder : builder.AddJsonStream(new MemoryStream(File.ReadAllBytes(file)))).Build();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or FormatException or System.Text.Json.JsonException)
        {
            throw new InputException($"Cannot read the settings in {file}: {error.Message}", error);
        }
    }
}
