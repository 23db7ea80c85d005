// SPDX-License-Identifier: GPL-2.0
/*
 * A canvas in a picture file. A writer locks the file, and renames a new file over it so that
 * readers see a whole picture. python/ks0108/_file.py follows the same rules.
 */

#include <signal.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/xattr.h>

#include "canvas.h"

struct contents {
	char *bytes;
	size_t size;
};

/* These are global for the signal handler that ends an alert. An alert keeps the lock. */
static const char *path, *temporary;
static struct contents before_alert;
static int locked_fd = -1;

static struct contents encode(const struct bitmap *bitmap)
{
	struct contents contents;
	FILE *memory = open_memstream(&contents.bytes, &contents.size);

	if (!memory || !write_bitmap(memory, bitmap) || fclose(memory))
		err(EXIT_FAILURE, "cannot write %s", path);

	return contents;
}

static bool write_contents(int fd, struct contents new)
{
	/* With the space reserved first, a full disk leaves the old picture whole. */
	errno = posix_fallocate(fd, 0, new.size);

	return !errno && pwrite(fd, new.bytes, new.size, 0) == (ssize_t)new.size &&
	       !ftruncate(fd, new.size);
}

/* If a new file cannot take the old file's place with the same access rights, write in place. */
static bool store(struct contents new)
{
	int fd = open(temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	bool has_room = fd < 0 || write_contents(fd, new);
	struct stat old;

	if (has_room && fgetxattr(locked_fd, "system.posix_acl_access", NULL, 0) < 0 &&
	    !fstat(locked_fd, &old) && !fchown(fd, old.st_uid, old.st_gid) &&
	    !fchmod(fd, old.st_mode) && !flock(fd, LOCK_EX) && !rename(temporary, path)) {
		close(locked_fd);
		locked_fd = fd;
		return true;
	}
	if (fd >= 0 && !close(fd))
		unlink(temporary);

	return has_room && write_contents(locked_fd, new);
}

static void use_path(const char *name)
{
	path = realpath(name, NULL) ?: name;
	temporary = format("%s.%x", path, (unsigned int)now_ns() + getpid());
}

/* Neither link() nor open() replaces a file that another writer has just created. */
static void create_file(struct contents blank)
{
	int fd = open(temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	bool linked = write_contents(fd, blank) && !link(temporary, path);

	if (!close(fd))
		unlink(temporary);
	/* This is for a dangling symbolic link, or a filesystem without hard links. */
	if (!linked && access(path, F_OK)) {
		fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
		if (fd < 0)
			err(EXIT_FAILURE, "cannot create %s", path);
		close(fd);
	}
	use_path(path);
}

static struct bitmap blank_bitmap(unsigned int width, unsigned int height)
{
	return (struct bitmap){ width, height, allocate(width * height),
			       !strcasecmp(strrchr(path, '.') ?: "", ".pbm") };
}

/* Return: whether the file has a picture. An empty file, as from mktemp, counts as new. */
static bool load(struct bitmap *bitmap)
{
	struct stat status;
	FILE *file;

	if (stat(path, &status) ? errno == ENOENT : S_ISREG(status.st_mode) && !status.st_size)
		return false;
	if (!access(path, F_OK) && !S_ISREG(status.st_mode))
		errx(EXIT_FAILURE, "%s is not a picture file; a panel's name is in ks0108ctl status",
		     path);
	file = fopen(path, "re");
	if (!file)
		err(EXIT_FAILURE, "cannot open %s", path);

	/* Another program may be writing in place, so wait for it and try again. */
	if (!read_bitmap(file, bitmap) &&
	    (locked_fd >= 0 || flock(fileno(file), LOCK_SH) || fseek(file, 0, SEEK_SET) ||
	     !read_bitmap(file, bitmap)))
		errx(EXIT_FAILURE, "%s is %s, so it was left as it is", path,
		     fits_a_panel(bitmap) ? "not a whole PNG or PBM in pure black and white" :
		     format("%ux%u, which is larger than any panel", bitmap->width,
			    bitmap->height));
	fclose(file);

	return true;
}

/* The writer that had the lock before us may have replaced the file. */
static void lock(void)
{
	struct stat ours, named;

	do {
		close(locked_fd);
		locked_fd = open(path, O_RDWR | O_CLOEXEC);
		if (locked_fd < 0 || flock(locked_fd, LOCK_EX) || fstat(locked_fd, &ours))
			err(EXIT_FAILURE, "cannot open %s", path);
	} while (!stat(path, &named) && named.st_ino != ours.st_ino);
}

/* No signal may end the program while a temporary file exists. Return: the old mask. */
static sigset_t block_signals(void)
{
	sigset_t all, before;

	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, &before);

	return before;
}

static void restore_file(void)
{
	block_signals();
	if (before_alert.bytes)
		store(before_alert);
}

static void write_to_file(struct canvas *canvas)
{
	struct bitmap bitmap = blank_bitmap(canvas->panel_width, canvas->panel_height);
	struct contents contents;
	sigset_t before;

	if (access(path, F_OK)) {
		before = block_signals();
		create_file(encode(&bitmap));
		sigprocmask(SIG_SETMASK, &before, NULL);
	}
	if (locked_fd < 0)
		lock();
	load(&bitmap);
	if (bitmap.width != canvas->panel_width || bitmap.height != canvas->panel_height)
		errx(EXIT_FAILURE, "%s has changed its size meanwhile", path);

	before = block_signals();
	if (canvas->seconds && !before_alert.bytes)
		before_alert = encode(&bitmap);
	paint_box(canvas, bitmap.dots + canvas->box.top * bitmap.width, bitmap.width, 8);
	contents = encode(&bitmap);
	if (!store(contents))
		err(EXIT_FAILURE, "cannot write %s", path);
	sigprocmask(SIG_SETMASK, &before, NULL);

	if (!canvas->seconds && !close(locked_fd))
		locked_fd = -1;
	free(contents.bytes);
	free(bitmap.dots);
}

struct bitmap read_picture_file(const char *name)
{
	unsigned int width = 128, height = 64;
	struct bitmap bitmap = { };
	struct panel_device panel;

	use_path(name);
	if (access(path, F_OK) && !has_picture_suffix(path))
		errx(EXIT_USAGE, "the name of a new picture file must end in .png or .pbm: %s",
		     path);
	if (load(&bitmap))
		return bitmap;

	if (find_only_panel(&panel))
		read_panel_size(&panel, &width, &height);

	return blank_bitmap(width, height);
}

void use_file(struct canvas *canvas)
{
	struct bitmap bitmap = read_picture_file(canvas->file);

	canvas->panel_width = bitmap.width;
	canvas->panel_height = bitmap.height;
	canvas->write = write_to_file;
	canvas->undo_alert = restore_file;
}
