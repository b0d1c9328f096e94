using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace VarPro.ML.Tests.Support;

internal static class Compiler
{
    /// <summary>Compiles a program with no warnings allowed, and runs it.</summary>
    public static void Run(string[] sources, params string[] arguments)
    {
        IEnumerable<MetadataReference> references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path));
        var compilation = CSharpCompilation.Create(
            $"Compiled{Guid.NewGuid():N}",
            sources.Append("global using System; global using System.Linq;").Select(source => CSharpSyntaxTree.ParseText(source)),
            references,
            new CSharpCompilationOptions(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable)
        );
        using var image = new MemoryStream();
        // CS1701 and CS1702 only say that a library was built for an older framework.
        Assert.Empty(
            compilation
                .Emit(image)
                .Diagnostics.Where(diagnostic => diagnostic is { Severity: >= DiagnosticSeverity.Warning, Id: not ("CS1701" or "CS1702") })
                .Select(diagnostic => diagnostic.ToString())
                .ToList()
        );
        Assembly.Load(image.ToArray()).EntryPoint!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [arguments], null);
    }
}
