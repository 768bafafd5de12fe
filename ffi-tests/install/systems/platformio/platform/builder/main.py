"""A PlatformIO platform that builds with the project's `custom_compiler`."""

from SCons.Script import Default, DefaultEnvironment

env = DefaultEnvironment()
compiler: str = env.GetProjectOption("custom_compiler")
env.Replace(CC=compiler, LINK=compiler)
Default(env.BuildProgram())
